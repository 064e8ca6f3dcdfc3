#include "cli/block_stream.h"
#include "cli/turbo/codec.h"

static const option encode_options[] = {
    OPTION(turbo_settings, randomised, "randomise", NULL, "ccsds: apply the randomiser"),
    OPTION(turbo_settings, marked, "sync", NULL, "ccsds: put the marker before each codeword"),
    {0},
};

static int run(invocation *call) {
    code_settings code = {0};
    turbo_settings settings = {0};
    bit_packing input_packing = BITS_AUTO, output_packing = BITS_AUTO;
    parse_arguments(call, GROUPS({code_options, &code}, {form_options, &settings},
                                 {encode_options, &settings}, {custom_code_options, &code},
                                 {bit_input_options, &input_packing},
                                 {bit_output_options, &output_packing}));
    settings.code = describe_code(&code);
    complete_form(&settings, call, "randomise");
    const block_codec codec = turbo_codec(&settings);
    encode_file(call, &codec, choice_name(code_choices, (int)code.name), input_packing,
                output_packing);
    release_code(&settings.code);
    return EXIT_YES;
}

const command turbo_encode_command = {
    .name = "turbo-encode",
    .summary = "encode a stream of turbo code blocks",
    .details = "IN has packed bits, the first in the top of the first byte, and each block padded "
               "to a whole byte. So has the output.",
    .example = "softbit turbo-encode blocks.bits -o codewords.bits --code lte --k 6144\n"
               "softbit turbo-encode blocks.bits -o codewords.bits --code custom --k 1000 "
               "--polynomials 7,5 --interleaver s-random:16 --puncturing 1,10,01",
    .operands = "IN",
    .min_operands = 1,
    .max_operands = 1,
    .common = NEEDS_OUTPUT | TAKES_ENGINE | TAKES_ISA | TAKES_JSON,
    .run = run,
};
