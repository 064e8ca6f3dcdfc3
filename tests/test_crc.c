#include "support.h"

Test(crc, gives_the_published_check_values) {
    static const uint32_t published[] = {
        [SOFTBIT_CRC24A] = 0xCDE703, [SOFTBIT_CRC24B] = 0x23EF52, [SOFTBIT_CRC16] = 0x31C3,
        [SOFTBIT_CRC24C] = 0xF48279, [SOFTBIT_CRC11] = 0x5CA,     [SOFTBIT_CRC6] = 0x15};
    const uint8_t *digits = (const uint8_t *)"123456789";
    for (softbit_crc_type type = SOFTBIT_CRC24A; type <= SOFTBIT_CRC6; type++) {
        uint32_t crc;
        ASSERT_OK(softbit_ref_crc(&crc, digits, 72, type));
        cr_assert_eq(crc, published[type]);
        FOR_EACH_BACKEND (backend) {
            ASSERT_OK(softbit_crc(backend, &crc, digits, 72, type));
            cr_assert_eq(crc, published[type]);
        }
    }
}

Test(crc, refuses_an_unknown_type) {
    const uint8_t byte = 0;
    uint32_t crc;
    ASSERT_STATUS(softbit_crc(best_backend(), &crc, &byte, 8, SOFTBIT_CRC6 + 1), SOFTBIT_ERR_RANGE);
    ASSERT_STATUS(softbit_ref_crc(&crc, &byte, 8, SOFTBIT_CRC6 + 1), SOFTBIT_ERR_RANGE);
}
