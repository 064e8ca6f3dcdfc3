#include <math.h>
#include <softbit/ref/llr.h>
#include <softbit/ref/whitener.h>

#include "base/common.h"
#include "conform/check.h"
#include "links/stimuli/chain_block.h"

/* The error is a share of two units and 2% of the LLR. In short frames the ends matter most. */
static void whitener_conforms(check_run *run) {
    static const softbit_modulation modulations[] = {SOFTBIT_QPSK, SOFTBIT_QAM16, SOFTBIT_PI2_BPSK};
    static const softbit_cf64 poles[] = {{0.9, 0}, {0.3, -0.9}, {0, 0}, {-0.6, 0.2}};
    for (uint32_t turn = 0; turn < 24; turn++) {
        const uint32_t count = turn % 8 == 7 ? 1 + turn / 4 : 20 + rng_below(&run->random, 300);
        const block_setting setting = {SOFTBIT_CHAIN_NR, modulations[turn % 3], 8,
                                       .symbols = count};
        const softbit_whitener_config config = {sizeof config, run->isa, count};
        softbit_whitener *whitener;
        coded_block block;
        if (!CHECK_OK(run,
                      coded_block_draw(&block, &run->buffers, &run->random, setting, run->isa)) ||
            !CHECK_OBJECT(run, softbit_whitener, &whitener, &config))
            return;
        const mimo_values y =
            coded_block_in_noise(&block, &run->buffers, &run->random, poles[turn % 4], -2);
        softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, block.bits);
        double *want = CHECK_BUFFER(run, double, block.bits);
        rng_bpsk_llrs(&run->random, llr, block.sent_bits, block.bits, 2);
        CHECK_OK(run, softbit_ref_llr_to_nats(want, llr, block.bits));

        const bool fed = turn >= 8;
        softbit_noise_model model, ideal;
        CHECK_OK(run, turn % 5 < 3
                          ? softbit_whiten_ci16(whitener, llr, &model, y.q12, fed ? llr : NULL,
                                                count, &block.constellation)
                          : softbit_whiten_cf32(whitener, llr, &model, y.floats, fed ? llr : NULL,
                                                count, &block.constellation));
        CHECK_OK(run, softbit_ref_whiten(want, &ideal, y.doubles, fed ? want : NULL, count,
                                         &block.constellation));
        CHECK(run, model.order == ideal.order);
        for (size_t i = 0; i < block.bits; i++) {
            const double units = fmax(fmin(SOFTBIT_LLR_PER_NAT * want[i], INT16_MAX), -INT16_MAX);
            check_error(run, (llr[i] - units) / (2 + 0.02 * fabs(units)));
        }
        check_output(run, llr, block.bits * sizeof *llr);
        check_end_case(run);
    }
}

const check whitener_checks[] = {{"whiten", 1, whitener_conforms}, {0}};
