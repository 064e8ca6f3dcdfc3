/* What a run of consecutive frames adds up to. Every sum is an integer, so tallies join to the same
 * total however the frames were shared out. */
#ifndef SOFTBIT_SIM_TALLY_H
#define SOFTBIT_SIM_TALLY_H

#include <softbit/core.h>

enum { SIM_MEASURES = 8, SIM_FAILURES_KEPT = 16, SIM_FRACTION_BITS = 62 };

/* What became of one frame. It is a frame error if any bit is wrong. */
typedef struct {
    uint64_t bit_errors;
    double measures[SIM_MEASURES]; /* the scenario's own; finite, and kept to 2^-62 */
} sim_outcome;

/* whole + fraction / 2^SIM_FRACTION_BITS */
typedef struct {
    int64_t whole;
    uint64_t fraction;
} sim_sum;

typedef struct {
    uint64_t frames, frame_errors, bit_errors;
    uint64_t bit_errors_squared; /* frame by frame, for the variance */
    sim_sum sums[SIM_MEASURES];
    uint64_t failures[SIM_FAILURES_KEPT]; /* the numbers of the first frames in error */
} sim_tally;

/* SOFTBIT_ERR_NAN for a measure that is not finite, or too large to add up. */
softbit_status sim_tally_count(sim_tally *tally, const sim_outcome *outcome, uint64_t frame);
void sim_tally_join(sim_tally *tally, const sim_tally *later);
double sim_tally_sum(const sim_tally *tally, int measure);

/* How many of the first `count` packed bits differ. */
uint64_t sim_bit_errors(const uint8_t *sent, const uint8_t *decided, size_t count);

/* 95% confidence intervals. */
typedef struct {
    double low, high;
} sim_interval;

sim_interval sim_fer_interval(const sim_tally *tally);
sim_interval sim_ber_interval(const sim_tally *tally, size_t bits_per_frame);
/* As factors on the mean of a measure that is never negative, given the measure that holds its
 * squares. They are not finite if the mean is 0, or rests on one frame. */
sim_interval sim_mean_interval(const sim_tally *tally, int measure, int squares);

#endif
