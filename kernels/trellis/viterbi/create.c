#include "trellis/viterbi/engine.h"

softbit_status softbit_viterbi_create(softbit_viterbi **decoder, const softbit_conv_code *code,
                                      const softbit_viterbi_config *config) {
    return softbit_object_create(softbit_viterbi_build, decoder, code, config);
}

void softbit_viterbi_destroy(softbit_viterbi *decoder) { softbit_object_destroy(decoder); }

softbit_status softbit_viterbi_stream_create(softbit_viterbi_stream **stream,
                                             const softbit_conv_code *code,
                                             const softbit_viterbi_stream_config *config) {
    return softbit_object_create(softbit_viterbi_stream_build, stream, code, config);
}

void softbit_viterbi_stream_destroy(softbit_viterbi_stream *stream) {
    softbit_object_destroy(stream);
}
