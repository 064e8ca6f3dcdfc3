#include "conform/check.h"

#include <math.h>
#include <softbit/qam.h>
#include <string.h>

#include "base/common.h"
#include "conform/vector.h"

#define STAYS_INSIDE "nothing is read or written outside a buffer"

typedef struct {
    const check *which;
    check_run *run;
} check_call;

static void call_check(void *argument) {
    const check_call *call = argument;
    call->which->run(call->run);
}

static bool measure(check_run *run, const check *which, const softbit_backend *backend,
                    uint64_t seed, bool by_digest) {
    fence pages = {0};
    *run = (check_run){.backend = backend,
                       .isa = softbit_backend_isa(backend),
                       .seed = seed,
                       .by_digest = by_digest,
                       .random = {seed},
                       .buffers = {.pages = &pages}};
    check_require(run, fence_survives(call_check, &(check_call){which, run}), STAYS_INSIDE);
    CHECK(run, run->cases > 0 && !run->buffers.newest);
    pool_release(&run->buffers);
    fence_destroy(&pages);
    run->buffers.pages = NULL;
    return run->max_error <= which->tolerance;
}

static bool has_stored_digest(check_run *run, const check *which) {
    return check_require(run, run->seed != DIGEST_SEED || run->digest == check_stored_digest(which),
                         "the outputs have their stored digest");
}

bool check_measure(check_run *run, const check *which, const softbit_backend *backend,
                   uint64_t seed) {
    return measure(run, which, backend, seed, false);
}

bool check_execute(check_run *run, const check *which, const softbit_backend *backend,
                   uint64_t seed) {
    return measure(run, which, backend, seed, false) && has_stored_digest(run, which);
}

bool check_execute_quickly(check_run *run, const check *which, const softbit_backend *backend) {
    return measure(run, which, backend, DIGEST_SEED, true) && has_stored_digest(run, which);
}

/* A buffer can touch only one guard page. Half end at one, a quarter start at one, and the rest
 * start at any offset. */
void *check_buffer(check_run *run, size_t bytes, size_t alignment) {
    const uint32_t draw = rng_below(&run->random, 64 * 4), place = draw % 4;
    const size_t offset = draw / 4 / alignment * alignment;
    if (place < 2 && bytes % alignment == 0)
        return pool_take_last(&run->buffers, bytes, offset);
    return pool_take(&run->buffers, bytes, place == 2 ? 0 : offset);
}

uint8_t *check_random_bits(check_run *run, size_t count) {
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes_for_bits(count));
    rng_bytes(&run->random, bits, bytes_for_bits(count));
    return bits;
}

void *check_workspace(check_run *run) {
    void *memory = check_buffer(run, run->object_bytes, 1);
    return memset(memory, (int)rng_below(&run->random, 256), run->object_bytes);
}

softbit_cf64 *check_widened(check_run *run, const softbit_ci16 *values, size_t count, double one) {
    softbit_cf64 *wide = CHECK_BUFFER(run, softbit_cf64, count);
    for (size_t i = 0; i < count; i++)
        wide[i] = (softbit_cf64){values[i].re / one, values[i].im / one};
    return wide;
}

double check_variance(uint32_t q24) {
    return q24 == SOFTBIT_VARIANCE_INFINITE ? INFINITY : (double)q24 / SOFTBIT_VARIANCE_ONE;
}

softbit_ci16 check_q12(softbit_cf64 symbol) {
    return (softbit_ci16){(int16_t)rint(within_int16(symbol.re * SOFTBIT_SYMBOL_ONE)),
                          (int16_t)rint(within_int16(symbol.im * SOFTBIT_SYMBOL_ONE))};
}

double check_rms_error(const check_run *run) {
    return sqrt(run->squared_errors / (double)run->errors);
}

void check_error(check_run *run, double error) {
    run->errors++;
    run->squared_errors += error * error;
    if (CHECK(run, !isnan(error)))
        run->max_error = fmax(run->max_error, fabs(error));
}

void check_output(check_run *run, const void *values, size_t bytes) {
    run->digest = digest_add(run->digest ? run->digest : EMPTY_DIGEST, values, bytes);
}

void check_fix_inputs(check_run *run) {
    run->seed = DIGEST_SEED;
    run->random = (rng){DIGEST_SEED};
}

static double limited(double x, double most) { return x > most ? most : x < -most ? -most : x; }

void check_limited_llrs(check_run *run, const softbit_llr *got, const double *nats, size_t count,
                        double most) {
    check_output(run, got, count * sizeof *got);
    for (size_t i = 0; i < count; i++)
        check_error(run, limited(got[i], most * SOFTBIT_LLR_PER_NAT) -
                             limited(nats[i], most) * SOFTBIT_LLR_PER_NAT);
}

void check_llrs(check_run *run, const softbit_llr *got, const double *nats, size_t count) {
    check_limited_llrs(run, got, nats, count, INFINITY);
}

bool check_require(check_run *run, bool holds, const char *text) {
    if (!holds && !run->failure) {
        run->failure = text;
        run->max_error = INFINITY;
    }
    return holds;
}

void check_end_case(check_run *run) {
    check_require(run, pool_release(&run->buffers), STAYS_INSIDE);
    run->cases++;
}
