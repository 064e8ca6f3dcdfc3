#include <softbit/convolutional.h>

#include "trellis/shared.h"

softbit_status softbit_conv_decoder_create(softbit_conv_decoder **decoder,
                                           const softbit_conv_code *code,
                                           const softbit_conv_decoder_config *config) {
    return softbit_object_create(softbit_conv_decoder_build, decoder, code, config);
}

void softbit_conv_decoder_destroy(softbit_conv_decoder *decoder) {
    softbit_object_destroy(decoder);
}
