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
