#include <stdlib.h>

#include "cli/input.h"
#include "cli/report.h"
#include "cli/turbo_code.h"
#include "core/common.h"

static void interleave_streams(uint8_t *triples, const uint8_t *streams, size_t count) {
    const size_t length = count / LAYOUT_STREAMS;
    for (size_t i = 0; i < length; i++)
        for (size_t stream = 0; stream < LAYOUT_STREAMS; stream++)
            set_bit(triples, i * LAYOUT_STREAMS + stream, get_bit(streams, stream * length + i));
}

/* Returns the number of blocks. */
static uint64_t encode_stream(const invocation *call, output *to, input *from,
                              const code_settings *settings, size_t code_bits) {
    const turbo_code *code = turbo_code_of(settings);
    const size_t block_bytes = bytes_for_bits(settings->k), code_bytes = bytes_for_bits(code_bits);
    uint8_t *bits = ALLOCATE(uint8_t, block_bytes);
    uint8_t *codeword = ALLOCATE(uint8_t, code_bytes), *triples = ALLOCATE(uint8_t, code_bytes);
    uint64_t blocks = 0;
    for (; input_read_blocks(from, bits, block_bytes, 1); blocks++) {
        require_ok(call->common.engine == ENGINE_REF
                       ? code->ref_encode(codeword, bits, settings)
                       : code->encode(call->backend, codeword, bits, settings),
                   "encoding");
        if (settings->layout == LAYOUT_INTERLEAVED)
            interleave_streams(triples, codeword, code_bits);
        output_write(to, settings->layout == LAYOUT_INTERLEAVED ? triples : codeword, code_bytes);
        if (input_may_wait(from, block_bytes))
            outputs_flush();
    }
    free(bits);
    free(codeword);
    free(triples);
    return blocks;
}

static int run(invocation *call) {
    code_settings settings = {0};
    parse_arguments(call, GROUPS({code_options, &settings}));
    const size_t code_bits = turbo_code_of(&settings)->code_bits(&settings);

    input *from = input_open(call->operands[0]);
    output *to = output_open(call, call->common.output);
    const uint64_t blocks = encode_stream(call, to, from, &settings, code_bits);
    input_close(from);

    if (call->common.json)
        print_json(json_pack("{sI ss sI sI ss}", "blocks", (json_int_t)blocks, "code",
                             turbo_code_name(&settings), "k", (json_int_t)settings.k, "code_bits",
                             (json_int_t)code_bits, "isa", engine_name(call)));
    return EXIT_YES;
}

const command turbo_encode_command = {
    .name = "turbo-encode",
    .summary = "encode a stream of turbo code blocks",
    .details = "IN has packed bits, the first in the top of the first byte, and each block padded "
               "to a whole byte. So has the output.",
    .example = "softbit turbo-encode blocks.bits -o codewords.bits --code lte --k 6144",
    .operands = "IN",
    .min_operands = 1,
    .max_operands = 1,
    .common = NEEDS_OUTPUT | TAKES_ENGINE | TAKES_ISA | TAKES_JSON,
    .run = run,
};
