#include "sim/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/common.h"

#define CLEAR_LINE "\r\033[K"
#define WRAP_OFF "\033[?7l" /* a line that wrapped could not be drawn again */
#define WRAP_ON "\033[?7h"
#define REDRAW_SECONDS 0.1

static int width_of(const sim_figure *figure) { return (int)max_size(strlen(figure->key), 9); }

sim_table sim_table_open(FILE *stream, const sim_curve *curve) {
    if (!stream)
        return (sim_table){0};
    fprintf(stream, "# %s %s\n", curve->scenario, sim_parameters_text(curve->parameters).text);
    fprintf(stream, "# %s, %u thread%s", softbit_isa_name(curve->link->isa), curve->threads,
            curve->threads == 1 ? "" : "s");
    if (curve->ranks > 1)
        fprintf(stream, " on %u ranks", curve->ranks);
    fprintf(stream, "; low and high bound the frame error rate with 95%% confidence\n");
    fprintf(stream, "%7s %10s %7s %8s %8s %8s %8s", curve->axis, "frames", "errors", "fer", "low",
            "high", "ber");
    for (const sim_figure *figure = curve->link->figures; figure && figure->key; figure++)
        fprintf(stream, " %*s", width_of(figure), figure->key);
    fprintf(stream, " %8s %7s\n", "Mbit/s", "seconds");
    fflush(stream);
    const char *terminal = getenv("TERM");
    /* An MPI launcher gives its ranks a terminal, even when its own output is a pipe. */
    const bool dumb = terminal && strcmp(terminal, "dumb") == 0;
    return (sim_table){.stream = stream,
                       .live = isatty(fileno(stream)) && !dumb && curve->ranks == 1};
}

static void print_counts(FILE *stream, const sim_point *point) {
    const sim_tally *tally = &point->tally;
    fprintf(stream, "%7g %10llu %7llu %8.2e", point->db, (unsigned long long)tally->frames,
            (unsigned long long)tally->frame_errors,
            (double)tally->frame_errors / (double)tally->frames);
}

static phrase duration(double seconds) {
    phrase text = {""};
    if (seconds < 100)
        phrase_add(&text, "%.0f s", ceil(seconds));
    else if (seconds < 6000)
        phrase_add(&text, "%.0f min", seconds / 60);
    else
        phrase_add(&text, "%.1f h", seconds / 3600);
    return text;
}

void sim_table_progress(sim_table *table, const sim_curve *curve, size_t index) {
    static const char bar[] = "##########";
    if (!table->live || sim_now() - table->drawn_at < REDRAW_SECONDS)
        return;
    table->drawn_at = sim_now();
    const sim_point *point = &curve->points[index].counts;
    const double frames = (double)point->tally.frames, left = sim_frames_left(point, curve->limits);
    const double share = frames / (frames + left);
    fputs(CLEAR_LINE WRAP_OFF, table->stream);
    print_counts(table->stream, point);
    fprintf(table->stream, " [%-10.*s] %2.0f%% %s left, point %zu/%zu" WRAP_ON, (int)(10 * share),
            bar, floor(100 * share), duration(left / frames * point->seconds).text, index + 1,
            curve->count);
    fflush(table->stream);
}

void sim_table_row(const sim_table *table, sim_curve *curve, size_t index) {
    if (!table->stream)
        return;
    const sim_point *point = &curve->points[index].counts;
    json_t *values = sim_point_json(curve, index);
    if (table->live)
        fputs(CLEAR_LINE, table->stream);
    print_counts(table->stream, point);
    static const char *const rates[] = {"fer_low", "fer_high", "ber"};
    for (size_t i = 0; i < COUNT_OF(rates); i++)
        fprintf(table->stream, " %8.2e", json_real_value(json_object_get(values, rates[i])));
    for (const sim_figure *figure = curve->link->figures; figure && figure->key; figure++) {
        const json_t *value = json_object_get(values, figure->key);
        if (json_is_null(value))
            fprintf(table->stream, " %*s", width_of(figure), "-");
        else
            fprintf(table->stream, figure->linear ? " %*.3f" : " %*.2e", width_of(figure),
                    json_real_value(value));
    }
    const double speed =
        1e-6 * (double)point->tally.frames * (double)curve->link->bits / point->seconds;
    fprintf(table->stream, " %8.*f %7.2f\n", speed < 10 ? 3 : 1, speed, point->seconds);
    fflush(table->stream);
    json_decref(values);
}

void sim_table_close(const sim_table *table, sim_curve *curve) {
    for (const sim_figure *figure = curve->link->figures; figure && figure->key; figure++) {
        if (figure->kind != SIM_LOSS || !table->stream)
            continue;
        fprintf(table->stream, "# %s, from the whole curve:", figure->key);
        for (size_t i = 0; i < curve->count; i++) {
            json_t *values = sim_point_json(curve, i);
            const json_t *loss = json_object_get(values, figure->key);
            fprintf(table->stream, json_is_null(loss) ? " -" : " %.3f", json_real_value(loss));
            json_decref(values);
        }
        fputs(curve->count < 2 ? " (it takes two points)\n" : "\n", table->stream);
    }
}
