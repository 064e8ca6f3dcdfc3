/* The registry of vector recipes. A recipe draws one block of a kernel's inputs, calls the kernel,
 * and names the arrays. `softbit vectors` writes those to files, and `softbit conform` compares
 * their digest with a stored one. Like the checks, recipes need only the C library. vectors/crc.c
 * is a small example. */
#ifndef SOFTBIT_CONFORM_VECTOR_H
#define SOFTBIT_CONFORM_VECTOR_H

#include "base/digest.h"
#include "base/pool.h"
#include "base/rng.h"

typedef struct {
    uint32_t size;    /* K, or the number of symbols, values or problems */
    uint32_t variant; /* an index into the recipe's */
    uint32_t iterations;
    softbit_algorithm algorithm;
    double snr_db;        /* Es/N0 */
    uint32_t metric_bits; /* 0 for the default */
} vector_settings;

typedef enum { VECTOR_INPUT, VECTOR_STATE, VECTOR_OUTPUT } vector_role;

typedef enum {
    VECTOR_BITS, /* packed */
    VECTOR_INT8,
    VECTOR_INT16,
    VECTOR_UINT32,
    VECTOR_FLOAT32,
    VECTOR_CI16,
    VECTOR_CF32,
    VECTOR_TYPES
} vector_type;

typedef struct {
    vector_role role;
    const char *name; /* lower case, digits and underscores: it names files */
    const char *unit; /* or NULL */
    vector_type type;
    const void *values;
    size_t count;  /* the same in every block */
    int bits;      /* in a signed word of the hardware; or 0, for those of the type */
    size_t states; /* in each trellis step of an array of metrics; or 0 */
} vector_array;

typedef struct vector_run {
    const softbit_backend *backend;
    softbit_isa isa;
    vector_settings settings;
    rng random;
    pool buffers;
    softbit_status status; /* the first that is not SOFTBIT_OK */
    const char *failure;   /* or what else went wrong */

    bool wants_states; /* false for a digest, which is of the kernel's own outputs */
    bool floats;       /* for a digest only: call the cf32 function, on the same samples */
    void (*take)(struct vector_run *run, const vector_array *array);
    void *taker;
} vector_run;

enum {
    USES_ALGORITHM = 1,
    USES_ITERATIONS = 2,
    USES_SNR = 4,
    USES_METRIC_BITS = 8,
    USES_FLOATS = 16
};

typedef struct {
    const char *kernel;
    const char *description; /* the function, and whatever the recipe fixes */
    void (*run)(vector_run *run);
    uint32_t sizes[3]; /* those of the digest, perhaps fewer; the first is the default */
    unsigned uses;
    double snr_db;               /* the default */
    const char *const *variants; /* codes, modulations or the like, ended by NULL; or NULL */
} vector_recipe;

/* ---- Running recipes ---- */

/* NULL past the last. */
const vector_recipe *vector_recipe_at(size_t index);
size_t vector_variant_count(const vector_recipe *recipe);
size_t vector_bytes(vector_type type, size_t count);

/* Hands one more block's arrays to `run->take`. False if `status` or `failure` has been set. */
bool vector_run_block(vector_run *run, const vector_recipe *recipe);

/* Of the outputs for each of the recipe's sizes, variants and algorithms; 0 if one fails. */
uint64_t vector_digest(const vector_recipe *recipe, const softbit_backend *backend, bool floats);

/* ---- Writing a recipe ---- */

#define UNIT_LLR "1/8 nat"

/* It lives until the block ends. */
#define VECTOR_BUFFER(run, ...) POOL_BUFFER(&(run)->buffers, __VA_ARGS__)

/* Ends the recipe unless the call succeeds. */
#define VECTOR_TRY(run, call)                                                                      \
    do {                                                                                           \
        if (!vector_ok(run, call))                                                                 \
            return;                                                                                \
    } while (0)
bool vector_ok(vector_run *run, softbit_status status);

/* Makes an object of a family with _size() and _init(), in the block's memory. */
#define VECTOR_OBJECT(run, family, object, ...)                                                    \
    do {                                                                                           \
        size_t bytes_;                                                                             \
        VECTOR_TRY(run, family##_size(&bytes_, __VA_ARGS__));                                      \
        VECTOR_TRY(                                                                                \
            run, family##_init(&(object), VECTOR_BUFFER(run, char, bytes_), bytes_, __VA_ARGS__)); \
    } while (0)

/* Names an array. uint8_t means packed bits, and `count` then counts bits. Give a state once after
 * each half-iteration, and only if `wants_states`. */
/* clang-format off */
#define VECTOR(run, role, name, values, count, unit)                                               \
    vector_give(run, &(vector_array){VECTOR_##role, name, unit,                                    \
        _Generic(*(values), uint8_t: VECTOR_BITS, int8_t: VECTOR_INT8, int16_t: VECTOR_INT16,      \
                 uint32_t: VECTOR_UINT32, float: VECTOR_FLOAT32, softbit_ci16: VECTOR_CI16,        \
                 softbit_cf32: VECTOR_CF32),                                                       \
        values, count, 0, 0})
/* clang-format on */
void vector_give(vector_run *run, const vector_array *array);

/* Random bits, with the last byte's spare bits 0. */
uint8_t *vector_bits(vector_run *run, size_t count);
/* The true LLRs of bits sent as +-1, at the settings' SNR. */
softbit_llr *vector_llrs(vector_run *run, const uint8_t *bits, size_t count);
/* The settings' noise variance, for a signal of unit power. */
float vector_noise_variance(const vector_run *run);
/* The same in Q24, up to 100; and `count` that are 1/2 to 2 times that. */
uint32_t vector_noise_variance_q24(const vector_run *run);
uint32_t *vector_variances_q24(vector_run *run, size_t count);
/* Q12 samples plus Gaussian noise of this variance. `clean` may be NULL, for noise alone. */
softbit_ci16 *vector_noisy(vector_run *run, const softbit_ci16 *clean, size_t count,
                           double variance);
/* Q12 samples as floats. */
softbit_cf32 *vector_floats(vector_run *run, const softbit_ci16 *samples, size_t count);

#endif
