/* A scenario of `softbit sim` is one file in scenarios/, which defines a command whose `run` sets
 * its defaults and calls sim_run(). scenarios/uncoded.c is a small example.
 *
 * The points, the limits, threads and ranks, the table, results files, resuming, plots and replay
 * then come with it. Each of its options is saved as a parameter, as it stands after `prepare`. */
#ifndef SOFTBIT_SIM_SCENARIO_H
#define SOFTBIT_SIM_SCENARIO_H

#include <softbit/iteration.h>

#include "base/command.h"
#include "io/sample_file.h"
#include "sim/link.h"

/* For `command.common`; add TAKES_ALGORITHM and TAKES_ITERATIONS where they apply. */
enum {
    SIM_COMMON = TAKES_OUTPUT | TAKES_ENGINE | TAKES_SEED | TAKES_THREADS | TAKES_ISA | TAKES_JSON
};

typedef enum {
    SIM_MEAN,  /* of `measure`, over the frames */
    SIM_RATIO, /* the sum of `measure` over that of `divisor` */
    SIM_EXACT, /* what `exact` returns, once for each point */
    /* How many dB sooner another receiver reaches this frame error rate, from point to point.
     * `measure` is 1 for the frames that the other one fails. */
    SIM_LOSS,
} sim_figure_kind;

enum { SIM_MOST_FIGURES = 12 };

/* A further column of the table and key of each point. One that is not finite is null. */
typedef struct sim_figure {
    const char *key;   /* "symbol_error_rate" */
    const char *label; /* for plots: "symbol error rate" */
    sim_figure_kind kind;
    int measure, divisor; /* indices into sim_outcome.measures */
    double (*exact)(const sim_link *link, double db);
    /* "fer", "ber" or another figure's key: this one is drawn whenever that one is. */
    const char *beside;
    bool headline; /* plotted in place of the error rates */
    bool linear;   /* plotted on a linear axis */
    /* If not 0, a spare measure where sim_square_measures() puts the square of `measure`. The
     * figure then has a confidence interval, KEY_low and KEY_high, which takes a divisor as exact.
     */
    int squares;
} sim_figure;

/* Counts the frames that have squares: a run may go on from a file that has none. */
enum { SIM_SQUARED_FRAMES = SIM_MEASURES - 1 };
void sim_square_measures(const sim_link *link, sim_outcome *outcome);

typedef struct {
    const option_group *options; /* GROUPS({table, &settings}) */
    void *settings;              /* for `prepare` */
    bool snr;                    /* it takes --snr in place of --ebn0 */
    bool snr_too;                /* it takes either, as the modem does */
    const char *points;          /* the default: "0:0.25:2" */
    uint64_t frames; /* if set, a point by default ends on this count, whatever its errors */

    /* Checks the settings, or calls fail(); then completes the link. */
    void (*prepare)(sim_link *link, void *settings, const invocation *call);
    /* For --replay with --save, or NULL. It writes what the receiver got for the frame at `index`
     * in the batch that the worker has just run, through output_open(). */
    void (*save)(sim_worker *worker, size_t index, double db, const invocation *call,
                 const char *path);
} sim_scenario;

/* Parses the arguments, and does all the rest. */
int sim_run(invocation *call, const sim_scenario *scenario);

/* A link with only what is given. */
sim_link sim_link_for(const invocation *call);

/* A power ratio from decibels. */
double sim_ratio(double db);

/* For a fixed-point receiver: rounded to nearest, and saturated. */
void sim_to_q12(const sim_link *link, softbit_ci16 *to, const softbit_cf32 *from, size_t count);

/* The bits at the end of a block that a stop rule's CRC takes: 24 or 0. */
size_t sim_crc_bits(softbit_stop rule);
/* Overwrites those of a block of k bits with the CRC of the rest. */
softbit_status sim_end_in_crc(const sim_link *link, uint8_t *block, size_t k, softbit_stop rule);

#endif
