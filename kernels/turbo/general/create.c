/* The objects of <softbit/turbo.h> on the heap. */
#include <softbit/turbo.h>

#include "turbo/general/kernels.h"

softbit_status softbit_turbo_encoder_create(softbit_turbo_encoder **encoder,
                                            const softbit_turbo_code *code) {
    return softbit_object_create(softbit_turbo_encoder_build, encoder, code, NULL);
}

void softbit_turbo_encoder_destroy(softbit_turbo_encoder *encoder) {
    softbit_object_destroy(encoder);
}

softbit_status softbit_turbo_decoder_create(softbit_turbo_decoder **decoder,
                                            const softbit_turbo_code *code,
                                            const softbit_turbo_decoder_config *config) {
    return softbit_object_create(softbit_turbo_decoder_build, decoder, code, config);
}

void softbit_turbo_decoder_destroy(softbit_turbo_decoder *decoder) {
    softbit_object_destroy(decoder);
}
