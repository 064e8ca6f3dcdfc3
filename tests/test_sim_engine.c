#include <math.h>
#include <string.h>

#include "sim/engine.h"
#include "support.h"

/* One frame in `db` fails. The measures span many magnitudes, so that a sum of doubles would depend
 * on its order. */
static sim_outcome outcome_of(sim_random *random, double db) {
    uint32_t words[3];
    sim_words(random, words, 3);
    return (sim_outcome){words[0] % (uint32_t)db == 0 ? 1 + words[1] % 50 : 0,
                         {ldexp(words[2], -(int)(words[1] % 60)), -1e-3 * words[1]}};
}

static softbit_status start_worker(sim_worker *worker) {
    (void)worker;
    return SOFTBIT_OK;
}

static softbit_status run_batch(sim_worker *worker, const sim_batch *batch) {
    for (size_t i = 0; i < batch->count; i++)
        batch->outcomes[i] = outcome_of(&batch->random[i], batch->db);
    if (worker->link->data)
        batch->outcomes->measures[1] = NAN;
    return SOFTBIT_OK;
}

static sim_link toy_link(size_t batch) {
    return (sim_link){.backend = best_backend(),
                      .seed = 9,
                      .bits = 100,
                      .batch = batch,
                      .start_worker = start_worker,
                      .run = run_batch};
}

static softbit_status finish(sim_point *point, sim_link link, unsigned threads, sim_limits limits) {
    const sim_cluster alone = sim_cluster_alone();
    sim_engine runner;
    bool halt = false;
    softbit_status status = sim_engine_start(&runner, &link, &alone, threads);
    while (status == SOFTBIT_OK && !sim_point_done(point, limits))
        status = sim_engine_advance(&runner, point, limits, &halt);
    sim_engine_stop(&runner);
    return status;
}

static sim_tally one_by_one(double db, sim_limits limits) {
    const sim_link link = toy_link(1);
    sim_tally tally = {0};
    double sum = 0;
    while (tally.frames < limits.frames && tally.frame_errors < limits.errors) {
        sim_random random;
        sim_random_start(&random, link.backend, link.seed, tally.frames);
        const sim_outcome outcome = outcome_of(&random, db);
        sum += outcome.measures[0] + outcome.measures[1];
        ASSERT_OK(sim_tally_count(&tally, &outcome, tally.frames));
    }
    cr_expect_float_eq(sim_tally_sum(&tally, 0) + sim_tally_sum(&tally, 1), sum, 1e-9 * fabs(sum));
    return tally;
}

Test(sim_engine, any_threads_batches_and_breaks_give_the_tally_of_a_plain_loop) {
    static const sim_limits limits[] = {
        {1, SIM_UNLIMITED}, {300, SIM_UNLIMITED}, {SIM_UNLIMITED, 1}, {10000, 5003}};
    static const unsigned threads[] = {1, 2, 7};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        const sim_tally expected = one_by_one(40, limits[i]);
        for (size_t t = 0; t < COUNT_OF(threads); t++)
            for (size_t batch = 1; batch < 40; batch += 12) {
                sim_point whole = {.db = 40}, broken = whole;
                ASSERT_OK(finish(&whole, toy_link(batch), threads[t], limits[i]));
                const sim_limits early = {limits[i].errors, expected.frames / 3};
                ASSERT_OK(finish(&broken, toy_link(batch), 3, early));
                ASSERT_OK(finish(&broken, toy_link(batch), threads[t], limits[i]));
                cr_expect_arr_eq(&whole.tally, &expected, sizeof expected);
                cr_expect_arr_eq(&broken.tally, &expected, sizeof expected);
            }
    }
}

Test(sim_engine, a_measure_that_is_not_a_number_ends_the_run) {
    sim_link link = toy_link(4);
    link.data = &link;
    ASSERT_STATUS(finish(&(sim_point){.db = 5}, link, 2, (sim_limits){10, 100}), SOFTBIT_ERR_NAN);
}

Test(sim_engine, bit_errors_are_counted_up_to_the_last_bit_and_no_further) {
    rng random = {1};
    uint8_t a[40], b[40];
    for (size_t count = 0; count < 8 * sizeof a; count++) {
        rng_bytes(&random, a, sizeof a);
        rng_bytes(&random, b, sizeof b);
        memcpy(b, a, count % 3 == 0 ? count / 8 : 0);
        uint64_t expected = 0;
        for (size_t i = 0; i < count; i++)
            expected += get_bit(a, i) != get_bit(b, i);
        cr_assert_eq(sim_bit_errors(a, b, count), expected);
    }
}

Test(sim_engine, intervals_hold_the_true_rates_19_times_in_20_though_errors_come_in_bursts) {
    enum { RUNS = 2000, BITS = 1000 };
    const double fer = 0.2, ber = fer * 50.5 / BITS;
    rng random = {2};
    int fer_held = 0, ber_held = 0;
    for (int run = 0; run < RUNS; run++) {
        sim_tally tally = {0};
        while (tally.frame_errors < 100) {
            const bool fails = rng_uniform(&random) < fer;
            sim_tally_count(&tally,
                            &(sim_outcome){.bit_errors = fails * (1 + rng_below(&random, 100))}, 0);
        }
        const sim_interval frames = sim_fer_interval(&tally), bits = sim_ber_interval(&tally, BITS);
        fer_held += frames.low <= fer && fer <= frames.high;
        ber_held += bits.low <= ber && ber <= bits.high;
    }
    cr_expect_float_eq(fer_held, 0.95 * RUNS, 0.02 * RUNS);
    cr_expect_float_eq(ber_held, 0.95 * RUNS, 0.02 * RUNS);

    const sim_interval clean = sim_fer_interval(&(sim_tally){.frames = 1000});
    cr_expect(clean.low == 0 && clean.high > 3e-3 && clean.high < 4e-3);
}
