#include <softbit/ldpc.h>
#include <string.h>

#include "base/common.h"
#include "conform/vector.h"

static const char *const names[] = {"graph1", "graph2", "graph1:6-rows", "graph2:12-rows", NULL};
static const struct { uint32_t graph, rows; } variants[] = {{1, 46}, {2, 42}, {1, 6}, {2, 12}};

typedef struct {
    softbit_ldpc_code code;
    size_t k, code_bits, soft_bits;
    const uint8_t *bits;
    uint8_t *codeword;
} block;

/* Z is the smallest that holds K bits, and fillers take up the rest. */
static void draw_block(vector_run *run, block *sent) {
    const uint32_t graph = variants[run->settings.variant].graph, columns = graph == 1 ? 22 : 10;
    const uint32_t k = run->settings.size;
    const uint32_t z = (uint32_t)softbit_ldpc_lifting_at_least(divide_up(k, columns));
    *sent = (block){.code = {.size = sizeof sent->code,
                             .graph = graph,
                             .lifting = z,
                             .rows = variants[run->settings.variant].rows,
                             .fillers = columns * z - k}};
    if (z == 0)
        VECTOR_TRY(run, SOFTBIT_ERR_TOO_LARGE);
    VECTOR_TRY(run,
               softbit_ldpc_code_sizes(&sent->k, &sent->code_bits, &sent->soft_bits, &sent->code));
    const softbit_ldpc_config config = {.size = sizeof config, .isa = run->isa};
    softbit_ldpc_encoder *encoder;
    VECTOR_OBJECT(run, softbit_ldpc_encoder, encoder, &sent->code, &config);
    sent->bits = vector_bits(run, k);
    sent->codeword = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(sent->code_bits));
    VECTOR_TRY(run, softbit_ldpc_encode(encoder, sent->codeword, sent->bits, &sent->code));
}

static void encode(vector_run *run) {
    block sent;
    draw_block(run, &sent);
    VECTOR_TRY(run, run->status);
    VECTOR(run, INPUT, "bits", sent.bits, sent.k, NULL);
    VECTOR(run, OUTPUT, "codeword", sent.codeword, sent.code_bits, NULL);
}

static void decode(vector_run *run) {
    block sent;
    draw_block(run, &sent);
    VECTOR_TRY(run, run->status);
    const softbit_ldpc_config config = {.size = sizeof config, .isa = run->isa};
    const softbit_ldpc_options options = {.size = sizeof options,
                                          .algorithm = run->settings.algorithm,
                                          .iterations = run->settings.iterations};
    softbit_ldpc_decoder *decoder;
    VECTOR_OBJECT(run, softbit_ldpc_decoder, decoder, &sent.code, &config);
    softbit_llr *llr = vector_llrs(run, sent.codeword, sent.code_bits);
    memset(llr + sent.k - (sent.soft_bits - sent.code_bits), 0, sent.code.fillers * sizeof *llr);
    uint8_t *bits = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(sent.k));
    softbit_llr *soft = VECTOR_BUFFER(run, softbit_llr, sent.soft_bits);
    VECTOR_TRY(run, softbit_ldpc_decode(decoder, bits, soft, NULL, llr, &sent.code, 1, &options));
    VECTOR(run, INPUT, "llr", llr, sent.code_bits, UNIT_LLR);
    VECTOR(run, OUTPUT, "bits", bits, sent.k, NULL);
    VECTOR(run, OUTPUT, "soft", soft, sent.soft_bits, UNIT_LLR);
}

const vector_recipe ldpc_vectors[] = {
    {"ldpc-encode",
     "softbit_ldpc_encode(), at the smallest lifting size that holds the block",
     encode,
     {1000, 41},
     .variants = names},
    {"ldpc-decode",
     "softbit_ldpc_decode(), at the smallest lifting size that holds the block",
     decode,
     {1000, 41},
     USES_ALGORITHM | USES_ITERATIONS | USES_SNR,
     -1,
     names},
    {0},
};
