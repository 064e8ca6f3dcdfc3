#include "conform/check.h"
#include "core/common.h"

/* Each file in checks/ defines a list, ended by {0}. */
extern const check crc_checks[];
extern const check layer_checks[];
extern const check llr_checks[];
extern const check trellis_checks[];
extern const check convolutional_checks[];
extern const check lte_chain_checks[];
extern const check lte_step_checks[];
extern const check sim_checks[];
extern const check qam_checks[];
extern const check lte_decoder_checks[];
extern const check lte_encoder_checks[];

static const check *const lists[] = {
    layer_checks,         crc_checks,       llr_checks,         trellis_checks,
    convolutional_checks, qam_checks,       lte_decoder_checks, lte_encoder_checks,
    lte_step_checks,      lte_chain_checks, layer_checks,       crc_checks,
    llr_checks,           qam_checks,       lte_decoder_checks, lte_encoder_checks,
    sim_checks,
};

const check *check_at(size_t index) {
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        for (const check *entry = lists[i]; entry->kernel; entry++)
            if (index-- == 0)
                return entry;
    return NULL;
}
