#include <stdlib.h>

#include "base/pool.h"
#include "core/arena.h"
#include "core/config.h"
#include "support.h"

Test(status, has_a_name_and_a_message) {
    cr_expect_str_eq(softbit_status_name(SOFTBIT_ERR_NAN), "SOFTBIT_ERR_NAN");
    cr_expect_str_eq(softbit_status_message(SOFTBIT_ERR_NAN), "an input value is NaN");
    cr_expect_str_eq(softbit_status_message((softbit_status)99), "unknown status");
}

Test(backend, the_default_is_the_fastest_and_an_unknown_one_is_refused) {
    const softbit_backend *fastest = NULL;
    FOR_EACH_BACKEND (backend)
        fastest = backend;
    cr_expect_eq(best_backend(), fastest);
    ASSERT_STATUS(softbit_backend_get(&fastest, (softbit_isa)5), SOFTBIT_ERR_ISA);
    cr_expect_null(fastest);
}

Test(config, older_and_newer_programs_are_understood) {
    struct {
        uint32_t size, first, second;
    } known;
    ASSERT_OK(READ_CONFIG(known, ((uint32_t[]){8, 5, 99})));
    cr_expect(known.size == 12 && known.first == 5 && known.second == 0);
    ASSERT_OK(READ_CONFIG(known, ((uint32_t[]){16, 5, 6, 0})));
    cr_expect_eq(known.second, 6);
    ASSERT_OK(READ_CONFIG(known, NULL));
    cr_expect_eq(known.first, 0);

    ASSERT_STATUS(READ_CONFIG(known, ((uint32_t[]){16, 5, 6, 7})), SOFTBIT_ERR_CONFIG_SIZE);
    ASSERT_STATUS(READ_CONFIG(known, ((uint32_t[]){0, 5, 6})), SOFTBIT_ERR_CONFIG_SIZE);
}

#if SOFTBIT_RED_ZONE_BYTES
static void expect_fenced(uint8_t *buffer, size_t bytes) {
    cr_expect_null(__asan_region_is_poisoned(buffer, bytes), "%zu", bytes);
    cr_expect(__asan_address_is_poisoned(buffer + bytes), "%zu", bytes);
}

Test(arena, the_byte_after_each_buffer_is_poisoned_in_a_pool_and_in_an_arena_inside_it) {
    pool buffers = {0};
    arena outer = arena_in(pool_take(&buffers, 4096, 3));
    expect_fenced(arena_take(&outer, 40, 1), 40); /* where an object would be */
    uint8_t *room = arena_take(&outer, 2048, 1);
    for (size_t bytes = 0; bytes <= 129; bytes++) { /* each layout reuses the last one's memory */
        arena inner = arena_in(room);
        uint8_t *first = arena_take(&inner, bytes, 1), *second = arena_take(&inner, 64, 1);
        expect_fenced(first, bytes);
        expect_fenced(second, 64);
    }
    cr_expect(pool_release(&buffers));
}

Test(arena, an_object_is_poisoned_when_created_but_not_in_a_callers_own_memory) {
    enum { BYTES = SOFTBIT_MMSE_BYTES(1, 1, 1) };
    softbit_mmse *mmse;
    size_t needed;
    ASSERT_STATUS(softbit_mmse_size(&needed, NULL), SOFTBIT_OK);
    ASSERT_STATUS(softbit_mmse_create(&mmse, NULL), SOFTBIT_OK);
    cr_expect_not_null(__asan_region_is_poisoned(mmse, needed / 2));
    softbit_mmse_destroy(mmse);

    static uint8_t global[BYTES];
    uint8_t local[BYTES], *own[] = {global, local, malloc(BYTES)};
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        ASSERT_STATUS(softbit_mmse_init(&mmse, own[i], BYTES, NULL), SOFTBIT_OK);
        cr_expect_null(__asan_region_is_poisoned(own[i], BYTES), "%zu", i);
    }
    free(own[2]);
}
#endif
