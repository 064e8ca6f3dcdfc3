#include "cli/block_stream.h"
#include "cli/ldpc/codec.h"

static int run(invocation *call) {
    ldpc_settings code = {0};
    bit_packing input_packing = BITS_AUTO, output_packing = BITS_AUTO;
    parse_arguments(call, GROUPS({ldpc_options, &code}, {bit_input_options, &input_packing},
                                 {bit_output_options, &output_packing}));
    pool buffers = {0};
    const ldpc_form form = {.of = describe_ldpc_code(&code, &buffers)};
    const block_codec codec = ldpc_codec(&form);
    encode_file(call, &codec, ldpc_code_name(&form.of.code), input_packing, output_packing);
    pool_release(&buffers);
    return EXIT_YES;
}

const command ldpc_encode_command = {
    .name = "ldpc-encode",
    .summary = "encode a stream of LDPC code blocks",
    .details = "IN has packed bits, the first in the top of the first byte, and each block padded "
               "to a whole byte. So has the output. Graph 1 turns 22 Z bits into (20 + R) Z, and "
               "graph 2 turns 10 Z into (8 + R) Z.",
    .example = "softbit ldpc-encode blocks.bits -o codewords.bits --graph 1 --lifting 384\n"
               "softbit ldpc-encode blocks.bits -o codewords.bits --table wifi.txt --lifting 81",
    .operands = "IN",
    .min_operands = 1,
    .max_operands = 1,
    .common = NEEDS_OUTPUT | TAKES_ENGINE | TAKES_ISA | TAKES_JSON,
    .run = run,
};
