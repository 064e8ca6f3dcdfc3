#include "conform/vector.h"
#include "links/stimuli/chain_block.h"

static const char *const standards[] = {"lte", "nr", NULL};

static void decode(vector_run *run) {
    const uint32_t tbs = run->settings.size;
    const block_setting setting = {(softbit_chain_standard)run->settings.variant, SOFTBIT_QAM16,
                                   tbs, .symbols = tbs / 2 + 16};
    coded_block block;
    VECTOR_TRY(run, coded_block_draw(&block, &run->buffers, &run->random, setting, run->isa));
    const softbit_llr *llr = vector_llrs(run, block.sent_bits, block.bits);
    const softbit_chain_options options = {sizeof options, run->settings.algorithm,
                                           .iterations = run->settings.iterations};
    softbit_llr *extrinsic = VECTOR_BUFFER(run, softbit_llr, block.bits);
    softbit_chain_result result;
    VECTOR_TRY(run,
               softbit_chain_decode(block.chain, block.decided, extrinsic, &result, llr, &options));
    VECTOR(run, INPUT, "llr", llr, block.bits, UNIT_LLR);
    VECTOR(run, OUTPUT, "payload", block.decided, tbs, NULL);
    VECTOR(run, OUTPUT, "extrinsic", extrinsic, block.bits, UNIT_LLR);
}

const vector_recipe chain_vectors[] = {
    {"chain-decode",
     "softbit_chain_decode() on size / 2 + 16 symbols of 16-QAM, with rv 0 and the seed 0x2345678; "
     "the size is the payload's",
     decode,
     {400},
     USES_ALGORITHM | USES_ITERATIONS | USES_SNR,
     -1,
     standards},
    {0},
};
