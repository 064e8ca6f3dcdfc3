#include "cli/block_stream.h"
#include "cli/conv/codec.h"

static int run(invocation *call) {
    conv_settings code = {0};
    conv_form form = {0};
    bit_packing input_packing = BITS_AUTO, output_packing = BITS_AUTO;
    parse_arguments(call, GROUPS({conv_options, &code}, {conv_form_options, &form},
                                 {bit_input_options, &input_packing},
                                 {bit_output_options, &output_packing}));
    complete_conv_form(&form, &code, call);
    const block_codec codec = conv_codec(&form);
    encode_file(call, &codec, choice_name(conv_choices, (int)code.name), input_packing,
                output_packing);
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
