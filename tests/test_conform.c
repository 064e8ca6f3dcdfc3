#include <string.h>

#include "base/sanitizer.h"
#include "conform/check.h"
#include "support.h"

Test(conform, every_kernel_matches_its_reference_on_every_instruction_set) {
    for (size_t i = 0; check_at(i); i++)
        FOR_EACH_BACKEND (backend) {
            check_run run;
            const bool ok = check_execute(&run, check_at(i), backend, 1);
            cr_expect(ok, "%s on %s: error %g, tolerance %g; %s", check_at(i)->kernel,
                      softbit_isa_name(run.isa), run.max_error, check_at(i)->tolerance,
                      run.failure ? run.failure : "no requirement failed");
        }
}

static void errs_by_two(check_run *run) {
    check_error(run, -2);
    check_end_case(run);
}

static void runs_no_case(check_run *run) { (void)run; }

Test(conform, a_check_fails_past_its_tolerance_or_without_a_case) {
    check_run run;
    cr_expect(check_execute(&run, &(check){"", 2, errs_by_two}, best_backend(), 1));
    cr_expect(!check_execute(&run, &(check){"", 1, errs_by_two}, best_backend(), 1));
    cr_expect(!check_execute(&run, &(check){"", 1, runs_no_case}, best_backend(), 1));
}

static void gives_an_output(check_run *run) {
    check_output(run, "x", 1);
    check_end_case(run);
}

Test(conform, outputs_must_have_their_stored_digest_at_its_seed_alone) {
    check_run run;
    const check wrong = {"trellis-maxlog", 0, gives_an_output};
    cr_expect(!check_execute(&run, &wrong, best_backend(), DIGEST_SEED));
    cr_expect(check_execute(&run, &wrong, best_backend(), DIGEST_SEED + 1));
}

#if !ADDRESS_SANITIZER
static int stray_offset;
static bool stray_writes;

static void strays(check_run *run) {
    for (int i = 0; i < 40; i++) {
        volatile uint8_t *bytes = CHECK_BUFFER(run, uint8_t, 101);
        if (stray_writes)
            bytes[stray_offset] = 0;
        else
            (void)bytes[stray_offset];
        check_end_case(run);
    }
}

Test(conform, a_read_or_a_write_of_one_byte_past_either_end_fails_the_check) {
    static const int offsets[] = {-1, 0, 100, 101};
    for (size_t i = 0; i < 8; i++) {
        stray_offset = offsets[i / 2];
        stray_writes = i % 2;
        check_run run;
        const bool inside = stray_offset == 0 || stray_offset == 100;
        cr_expect(check_execute(&run, &(check){"", 0, strays}, best_backend(), 1) == inside);
        cr_expect(inside || strstr(run.failure, "outside a buffer"));
    }
}
#endif

Test(conform, without_guard_pages_a_stray_write_is_still_noticed) {
    for (int offset = -1; offset <= 10; offset++) {
        const bool inside = offset >= 0 && offset < 10;
        pool buffers = {0};
        uint8_t *byte = (uint8_t *)pool_take_last(&buffers, 10, 3) + offset;
#if ADDRESS_SANITIZER /* it would end the test at the write, so ask it first */
        /* It cannot poison the bytes just before an unaligned start. */
        cr_expect(offset < 0 || __asan_address_is_poisoned(byte) != inside);
        ASAN_UNPOISON_MEMORY_REGION(byte, 1);
#endif
        *byte = 0;
        cr_expect(pool_release(&buffers) == inside);
    }
}
