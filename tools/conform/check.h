/* The registry of checks: each kernel against its reference. It needs only the C library, so the
 * same checks run on the host, under an emulator and on a board. */
#ifndef SOFTBIT_CONFORM_CHECK_H
#define SOFTBIT_CONFORM_CHECK_H

#include <softbit/ref/core.h>

#include "base/pool.h"
#include "base/rng.h"

/* One check at work on one instruction set. */
typedef struct {
    const softbit_backend *backend;
    softbit_isa isa;
    uint64_t seed;
    bool by_digest; /* a check whose digest has all of its outputs may leave out a slow reference */
    rng random;
    pool buffers;
    size_t object_bytes; /* of the last CHECK_OBJECT */
    size_t cases, errors;
    double squared_errors;
    uint64_t digest;     /* of the outputs given to check_output(); 0 if there were none */
    double max_error;    /* infinite once a requirement fails */
    const char *failure; /* the first requirement that failed, or NULL */
} check_run;

typedef struct {
    const char *kernel;
    double tolerance; /* in the unit that the check gives check_error() */
    void (*run)(check_run *run);
} check;

/* ---- Running checks ---- */

/* The seed of the inputs whose outputs have a stored digest. */
enum { DIGEST_SEED = 1 };

/* NULL past the last. */
const check *check_at(size_t index);

/* True if it ran a case and stayed within its tolerance; `run` has the figures. The inputs depend
 * on the seed alone, not on the instruction set. */
bool check_execute(check_run *run, const check *which, const softbit_backend *backend,
                   uint64_t seed);
/* The same at DIGEST_SEED, with `by_digest`: for a CPU on which doubles are slow. */
bool check_execute_quickly(check_run *run, const check *which, const softbit_backend *backend);
/* As check_execute(), but the stored digest takes no part. */
bool check_measure(check_run *run, const check *which, const softbit_backend *backend,
                   uint64_t seed);
/* 0 if it has none. */
uint64_t check_stored_digest(const check *which);

/* ---- Writing a check: for each case take buffers, draw, call both, compare, end the case ---- */

/* A buffer between guard pages, with no more alignment than its type needs. It lives until the case
 * ends. */
#define CHECK_BUFFER(run, type, count)                                                             \
    ((type *)check_buffer(run, (count) * sizeof(type), _Alignof(type)))
void *check_buffer(check_run *run, size_t bytes, size_t alignment);

/* One that holds `count` random bits, and random ones to fill its last byte. */
uint8_t *check_random_bits(check_run *run, size_t count);

/* Makes an object of a family with _size() and _init(), in a buffer that is not blank. */
#define CHECK_OBJECT(run, family, object, ...)                                                     \
    (CHECK_OK(run, family##_size(&(run)->object_bytes, __VA_ARGS__)) &&                            \
     CHECK_OK(run, family##_init(object, check_workspace(run), (run)->object_bytes, __VA_ARGS__)))
void *check_workspace(check_run *run);

/* A symbol in Q12, rounded and saturated. */
softbit_ci16 check_q12(softbit_cf64 symbol);
/* Fixed-point values for a reference, in units of `one`. */
softbit_cf64 *check_widened(check_run *run, const softbit_ci16 *values, size_t count, double one);
double check_variance(uint32_t q24);

/* Records how far an output lies from the reference's. A NaN fails. */
void check_error(check_run *run, double error);
/* Adds outputs that are the same bits on every target to the check's digest. Such a check must not
 * draw twice in one expression, since compilers differ in the order. */
void check_output(check_run *run, const void *values, size_t bytes);
/* Ignores the seed. It is for a check with no reference, which only its digest can fail. */
void check_fix_inputs(check_run *run);
/* Records the errors, in eighths of a nat, of LLRs against a reference's nats, and their digest. */
void check_llrs(check_run *run, const softbit_llr *got, const double *nats, size_t count);
/* The same, with both limited to +-`most` nats. */
void check_limited_llrs(check_run *run, const softbit_llr *got, const double *nats, size_t count,
                        double most);
/* Of the errors so far. It shows a small bias that a bound on each value would let through. */
double check_rms_error(const check_run *run);

/* Fails the check, whatever its tolerance, unless the condition holds. Returns the condition. */
#define CHECK(run, condition) check_require(run, condition, #condition)
#define CHECK_OK(run, call) check_require(run, (call) == SOFTBIT_OK, #call)
bool check_require(check_run *run, bool holds, const char *text);

void check_end_case(check_run *run);

#endif
