#include <softbit/ref/joint_source.h>
#include <softbit/ref/lte_turbo.h>
#include <softbit/ref/qam.h>
#include <stdlib.h>

#include "spec/joint_source/frame.h"

softbit_status softbit_ref_joint_source_transmit(softbit_cf64 *samples, const uint8_t *bits,
                                                 const softbit_joint_source_config *config) {
    joint_frame frame;
    TRY(softbit_joint_frame_read(&frame, config));
    uint8_t codeword[SOFTBIT_LTE_CODE_BYTES(SOFTBIT_LTE_MAX_K)], sent[sizeof codeword] = {0};
    TRY(softbit_ref_lte_turbo_encode(codeword, bits, frame.k));
    uint32_t *order = calloc(frame.length, sizeof *order);
    if (!order)
        return SOFTBIT_ERR_MEMORY;
    softbit_joint_frame_order(order, &frame);
    for (size_t i = 0; i < frame.length; i++)
        set_bit(sent, i, get_bit(codeword, order[i]));
    free(order);
    return softbit_ref_map(samples, sent, frame.samples, &frame.constellation);
}
