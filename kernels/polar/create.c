#include "polar/decoder.h"

softbit_status softbit_polar_decoder_create(softbit_polar_decoder **decoder,
                                            const softbit_polar_decoder_config *config) {
    return softbit_object_create(softbit_polar_decoder_build, decoder, NULL, config);
}

void softbit_polar_decoder_destroy(softbit_polar_decoder *decoder) {
    softbit_object_destroy(decoder);
}
