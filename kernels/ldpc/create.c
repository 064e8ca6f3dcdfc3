#include "ldpc/shared.h"

softbit_status softbit_ldpc_encoder_create(softbit_ldpc_encoder **encoder,
                                           const softbit_ldpc_code *largest,
                                           const softbit_ldpc_config *config) {
    return softbit_object_create(softbit_ldpc_encoder_build, encoder, largest, config);
}

void softbit_ldpc_encoder_destroy(softbit_ldpc_encoder *encoder) {
    softbit_object_destroy(encoder);
}

softbit_status softbit_ldpc_decoder_create(softbit_ldpc_decoder **decoder,
                                           const softbit_ldpc_code *largest,
                                           const softbit_ldpc_config *config) {
    return softbit_object_create(softbit_ldpc_decoder_build, decoder, largest, config);
}

void softbit_ldpc_decoder_destroy(softbit_ldpc_decoder *decoder) {
    softbit_object_destroy(decoder);
}
