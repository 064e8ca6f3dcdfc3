#include "sim/scenario.h"

#include <math.h>
#include <softbit/crc.h>
#include <softbit/llr.h>
#include <softbit/qam.h>

#include "base/common.h"

sim_link sim_link_for(const invocation *call) {
    return (sim_link){.backend = call->backend,
                      .isa = softbit_backend_isa(call->backend),
                      .reference = call->common.engine == ENGINE_REF,
                      .seed = call->common.seed,
                      .batch = 1};
}

double sim_ratio(double db) { return pow(10, db / 10); }

/* The LLR converter is the same operation, at a smaller scale. */
void sim_to_q12(const sim_link *link, softbit_ci16 *to, const softbit_cf32 *from, size_t count) {
    enum { PIECE = 1024 };
    float scaled[PIECE];
    for (size_t done = 0; done < 2 * count; done += PIECE) {
        const size_t now = min_size(2 * count - done, PIECE);
        for (size_t i = 0; i < now; i++)
            scaled[i] = ((const float *)from)[done + i] * SOFTBIT_SYMBOL_ONE / SOFTBIT_LLR_PER_NAT;
        softbit_llr_from_float(link->backend, (int16_t *)to + done, scaled, now);
    }
}

size_t sim_crc_bits(softbit_stop rule) {
    return rule == SOFTBIT_STOP_CRC24A || rule == SOFTBIT_STOP_CRC24B ? 24 : 0;
}

softbit_status sim_end_in_crc(const sim_link *link, uint8_t *block, size_t k, softbit_stop rule) {
    const size_t length = sim_crc_bits(rule), payload = k - length;
    if (length == 0)
        return SOFTBIT_OK;
    uint32_t crc;
    TRY(softbit_crc(link->backend, &crc, block, payload,
                    rule == SOFTBIT_STOP_CRC24A ? SOFTBIT_CRC24A : SOFTBIT_CRC24B));
    for (size_t i = 0; i < length; i++)
        set_bit(block, payload + i, crc >> (length - 1 - i) & 1);
    return SOFTBIT_OK;
}

void sim_square_measures(const sim_link *link, sim_outcome *outcome) {
    double *measures = outcome->measures;
    for (const sim_figure *figure = link->figures; figure->key; figure++)
        if (figure->squares)
            measures[figure->squares] = measures[figure->measure] * measures[figure->measure];
    measures[SIM_SQUARED_FRAMES] = 1;
}
