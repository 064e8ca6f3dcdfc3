#include "cli/block_stream.h"
#include "cli/conv/codec.h"
#include "io/report.h"

static int run(invocation *call) {
    conv_settings code = {0};
    conv_form form = {0};
    bit_packing input_packing = BITS_AUTO, output_packing = BITS_AUTO;
    parse_arguments(call, GROUPS({conv_options, &code}, {conv_form_options, &form},
                                 {bit_input_options, &input_packing},
                                 {bit_output_options, &output_packing}));
    const block_codec codec = conv_codec(&form, &code, call);

    bit_reader from = bit_reader_open(call->operands[0], input_packing);
    const bit_writer to = bit_writer_open(call, call->common.output, output_packing);
    const uint64_t blocks = encode_stream(call, &to, &from, &codec);
    bit_reader_close(&from);

    if (call->common.json)
        print_json(json_pack("{sI ss sI sI ss}", "blocks", (json_int_t)blocks, "code",
                             choice_name(conv_choices, (int)code.name), "k", (json_int_t)form.k,
                             "code_bits", (json_int_t)codec.code_bits, "isa", engine_name(call)));
    return EXIT_YES;
}

const command conv_encode_command = {
    .name = "conv-encode",
    .summary = "encode a stream of convolutional code blocks",
    .details = "IN has K packed bits for each block, and the output its code bits, tail included. "
               "Each block is padded to a whole byte.",
    .example = "softbit conv-encode mib.bits -o sent.bits --code lte --k 40 --sent-bits 1920\n"
               "softbit conv-encode blocks.bits -o sent.bits --generators 7,5 --k 1000",
    .operands = "IN",
    .min_operands = 1,
    .max_operands = 1,
    .common = NEEDS_OUTPUT | TAKES_ENGINE | TAKES_ISA | TAKES_JSON,
    .run = run,
};
