/* A demapper whose symbols and LLRs are a hardware's words, and which is exact between them. */
#include <stdlib.h>
#include <string.h>

#include "core/config.h"
#include "ref/model/model.h"
#include "ref/qam/points.h"

enum { MOST_TABLED_BITS = 12 };

typedef struct {
    softbit_ref_model base;
    demapper_hardware hardware;
    softbit_constellation constellation;
    softbit_cf32 points[SOFTBIT_MAX_TABLE_POINTS];
    size_t bits;           /* in a symbol */
    size_t count, room;    /* symbols: of the latest call, and that the arrays hold */
    softbit_cf64 *symbols; /* as the hardware holds them */
    int16_t *symbol_words, *llr_words;

    /* A square's I and Q each decide their own bits. So the LLRs of the symbols whose two parts are
     * equal give those of all: [word - min][bits], at one variance. Or NULL. */
    int16_t *table;
    double table_variance;
} demapper_model;

static void free_arrays(const demapper_model *model) {
    free(model->symbols);
    free(model->symbol_words);
    free(model->llr_words);
}

static void close_model(softbit_ref_model *base) {
    const demapper_model *model = (demapper_model *)base;
    free_arrays(model);
    free(model->table);
}

static bool read_stage(softbit_ref_model *base, softbit_ref_model_stage *stage, const char *name) {
    const demapper_model *model = (demapper_model *)base;
    const demapper_hardware *hardware = &model->hardware;
    if (strcmp(name, "symbols") == 0) {
        *stage =
            (softbit_ref_model_stage){.words = model->symbol_words, .step = hardware->symbol_step};
        return give_count(stage, 2 * model->count, hardware->symbol.bits);
    }
    stage->words = model->llr_words;
    return strcmp(name, "llr") == 0 &&
           give_count(stage, model->count * model->bits, hardware->ports.channel.bits);
}

static const model_kind demapper_kind = {.read = read_stage, .close = close_model};

static softbit_status prepare(demapper_model *model, const softbit_constellation *constellation) {
    point_set set;
    TRY(softbit_ref_list_points(&set, constellation));
    model->bits = (size_t)set.bits * (size_t)set.components;
    model->constellation = *constellation;
    if (constellation->modulation == SOFTBIT_TABLE) {
        memcpy(model->points, constellation->points,
               constellation->point_count * sizeof *model->points);
        model->constellation.points = model->points;
    }
    const word_format symbol = model->hardware.symbol;
    if (set.components == 1 || symbol.bits > MOST_TABLED_BITS)
        return SOFTBIT_OK;
    model->table = calloc((size_t)1 << symbol.bits, model->bits * sizeof *model->table);
    model->table_variance = NAN;
    return model->table ? SOFTBIT_OK : SOFTBIT_ERR_MEMORY;
}

softbit_status softbit_ref_model_create_demapper(softbit_ref_model **model, char *message,
                                                 const softbit_ref_hardware *hardware,
                                                 const softbit_constellation *constellation) {
    TRY(softbit_ref_model_wanted(model, message, hardware, SECTION_DEMAPPER));
    demapper_model *made = calloc(1, sizeof *made);
    if (!made)
        return end_message(message, SOFTBIT_ERR_MEMORY);
    made->hardware = hardware->demapper;
    made->base = (softbit_ref_model){.kind = &demapper_kind,
                                     .ports = &made->hardware.ports,
                                     .step = {made->hardware.ports.step}};
    *model = &made->base;
    return softbit_ref_model_created(model, message, prepare(made, constellation));
}

static softbit_status make_room(demapper_model *model, size_t count) {
    if (count <= model->room)
        return SOFTBIT_OK;
    free_arrays(model);
    model->symbols = calloc(count, sizeof *model->symbols);
    model->symbol_words = calloc(count, 2 * sizeof(int16_t));
    model->llr_words = calloc(count, model->bits * sizeof(int16_t));
    model->room = model->symbols && model->symbol_words && model->llr_words ? count : 0;
    return model->room ? SOFTBIT_OK : SOFTBIT_ERR_MEMORY;
}

static softbit_status round_symbols(const demapper_model *model, const softbit_cf64 *symbols,
                                    size_t count) {
    const demapper_hardware *hardware = &model->hardware;
    const rounding_rule rule = rule_of(hardware->symbol_rounding);
    const double step = hardware->symbol_step;
    for (size_t i = 0; i < count; i++) {
        if (is_nan(symbols[i]))
            return SOFTBIT_ERR_NAN;
        int16_t *parts = model->symbol_words + 2 * i;
        parts[0] = word_of(symbols[i].re / step, hardware->symbol, rule);
        parts[1] = word_of(symbols[i].im / step, hardware->symbol, rule);
        model->symbols[i] = (softbit_cf64){parts[0] * step, parts[1] * step};
    }
    return SOFTBIT_OK;
}

/* `exact` is room for the LLRs. */
static softbit_status find_words(const demapper_model *model, int16_t *llr, double *exact,
                                 const softbit_cf64 *symbols, size_t count, double variance,
                                 const softbit_ref_demap_options *options) {
    const decoder_ports *ports = &model->hardware.ports;
    const double step = polarity_of(ports->sign) * ports->step;
    const rounding_rule rule = rule_of(ports->channel_rounding);
    TRY(softbit_ref_demap(exact, symbols, count, &model->constellation, variance, options));
    for (size_t i = 0; i < count * model->bits; i++) {
        if (isnan(exact[i])) /* from a prior */
            return SOFTBIT_ERR_NAN;
        llr[i] = word_of(exact[i] / step, ports->channel, rule);
    }
    return SOFTBIT_OK;
}

static softbit_status fill_table(demapper_model *model, double variance,
                                 const softbit_ref_demap_options *options) {
    const demapper_hardware *hardware = &model->hardware;
    int16_t *row = model->table;
    model->table_variance = NAN;
    for (int32_t word = hardware->symbol.min; word <= hardware->symbol.max;
         word++, row += model->bits) {
        const softbit_cf64 symbol = {word * hardware->symbol_step, word * hardware->symbol_step};
        double exact[SOFTBIT_MAX_BITS_PER_SYMBOL];
        TRY(find_words(model, row, exact, &symbol, 1, variance, options));
    }
    model->table_variance = variance;
    return SOFTBIT_OK;
}

static softbit_status look_up(demapper_model *model, size_t count, double variance,
                              const softbit_ref_demap_options *options) {
    if (variance != model->table_variance)
        TRY(fill_table(model, variance, options));
    int16_t *llr = model->llr_words;
    for (size_t i = 0; i < count; i++)
        for (size_t bit = 0; bit < model->bits; bit++) {
            const int32_t row = model->symbol_words[2 * i + bit % 2] - model->hardware.symbol.min;
            *llr++ = model->table[(size_t)row * model->bits + bit];
        }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_model_demap(softbit_ref_model *model, double *llr,
                                       const softbit_cf64 *symbols, size_t count,
                                       double noise_variance,
                                       const softbit_ref_demap_options *options) {
    if (!model || !llr || !symbols)
        return SOFTBIT_ERR_NULL;
    if (model->kind != &demapper_kind)
        return SOFTBIT_ERR_ARITHMETIC_CODE;
    demapper_model *demapper = (demapper_model *)model;
    softbit_ref_demap_options known;
    TRY(READ_CONFIG(known, options));
    known.algorithm =
        demapper->hardware.algorithm == DEMAP_LOGMAP ? SOFTBIT_LOGMAP : SOFTBIT_MAXLOG;
    model->lanes = 0;
    TRY(make_room(demapper, max_size(count, 1)));
    TRY(round_symbols(demapper, symbols, count));
    if (demapper->table && !known.variances && !known.gains && !known.priors)
        TRY(look_up(demapper, count, noise_variance, &known));
    else
        TRY(find_words(demapper, demapper->llr_words, llr, demapper->symbols, count, noise_variance,
                       &known));
    const double step = polarity_of(model->ports->sign) * model->ports->step;
    for (size_t i = 0; i < count * demapper->bits; i++)
        llr[i] = demapper->llr_words[i] * step;
    demapper->count = count;
    model->lanes = 1;
    return SOFTBIT_OK;
}
