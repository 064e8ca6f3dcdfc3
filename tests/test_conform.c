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
