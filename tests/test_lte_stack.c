/* The transport decoder's stack, measured by what it overwrites of a painted one. */
#define _XOPEN_SOURCE 700 /* NOLINT(bugprone-reserved-identifier) */
#include <pthread.h>
#include <string.h>

#include "support.h"

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || !defined(__OPTIMIZE__)
#define FRAMES_ARE_INFLATED true
#elif defined(__has_feature)
#define FRAMES_ARE_INFLATED (__has_feature(address_sanitizer) || __has_feature(thread_sanitizer))
#else
#define FRAMES_ARE_INFLATED false
#endif

enum { TBS = 7000, SYMBOLS = 2010, PAINT = 0xA5, MOST_BYTES = 4096 };

static softbit_lte_decoder *decoder;
static softbit_cf32 symbols[SYMBOLS];
static softbit_ci16 fixed[SYMBOLS];

/* Both of the demapper's ways, with outliers, on both channels. */
static void *decode_every_way(void *failed) {
    static uint8_t payload[TBS / 8];
    static softbit_lte_result result;
    for (int way = 0; way < 16; way++) {
        const softbit_lte_transmission sent = {.size = sizeof sent,
                                               .channel = (softbit_lte_channel)(way % 2),
                                               .modulation = (softbit_modulation)(2 + way / 4 * 2),
                                               .tbs = TBS,
                                               .symbols = SYMBOLS};
        const softbit_turbo_options options = {
            .size = sizeof options, .algorithm = (softbit_algorithm)(way & 2), .iterations = 1};
        const float variance = way % 3 ? 0.1F : 1e-5F;
        if (softbit_lte_decode_cf32(decoder, NULL, payload, &result, symbols, variance, &sent,
                                    &options) != SOFTBIT_OK ||
            softbit_lte_decode_ci16(decoder, NULL, payload, &result, fixed, variance, &sent,
                                    &options) != SOFTBIT_OK)
            *(bool *)failed = true;
    }
    return NULL;
}

static void *do_nothing(void *unused) { return unused; }

static size_t stack_of(void *(*work)(void *)) {
    static _Alignas(4096) uint8_t stack[1 << 18];
    bool failed = false;
    pthread_attr_t attributes;
    pthread_t thread;
    memset(stack, PAINT, sizeof stack);
    cr_assert_eq(pthread_attr_init(&attributes), 0);
    cr_assert_eq(pthread_attr_setstack(&attributes, stack, sizeof stack), 0);
    cr_assert_eq(pthread_create(&thread, &attributes, work, &failed), 0);
    cr_assert(pthread_join(thread, NULL) == 0 && !failed);
    pthread_attr_destroy(&attributes);
    size_t untouched = 0;
    while (stack[untouched] == PAINT)
        untouched++;
    return sizeof stack - untouched;
}

Test(lte_stack, the_decoder_takes_at_most_4_kib) {
    if (FRAMES_ARE_INFLATED)
        cr_skip_test("only an optimised build without sanitizers has the real frames");
    rng draws = {1};
    for (size_t i = 0; i < SYMBOLS; i++)
        symbols[i] = (softbit_cf32){(float)(4 * rng_gaussian(&draws)), 1};
    rng_bytes(&draws, fixed, sizeof fixed);
    FOR_EACH_BACKEND (backend) {
        const softbit_lte_config config = {
            .size = sizeof config, .isa = softbit_backend_isa(backend), .max_tbs = TBS};
        ASSERT_OK(softbit_lte_decoder_create(&decoder, &config));
        stack_of(decode_every_way); /* the dynamic linker's first look-ups take a stack of theirs */
        const size_t bytes = stack_of(decode_every_way) - stack_of(do_nothing);
        cr_assert_leq(bytes, MOST_BYTES, "%s: %zu", softbit_isa_name(config.isa), bytes);
        softbit_lte_decoder_destroy(decoder);
    }
}
