/* The objects of <softbit/turbo.h> on the heap. */
#include <softbit/turbo.h>

#include "core/heap.h"

softbit_status softbit_turbo_encoder_create(softbit_turbo_encoder **encoder,
                                            const softbit_turbo_code *code) {
    CREATE_ON_HEAP(softbit_turbo_encoder, encoder, code);
}

void softbit_turbo_encoder_destroy(softbit_turbo_encoder *encoder) {
    softbit_heap_release(encoder);
}

softbit_status softbit_turbo_decoder_create(softbit_turbo_decoder **decoder,
                                            const softbit_turbo_code *code,
                                            const softbit_turbo_decoder_config *config) {
    CREATE_ON_HEAP(softbit_turbo_decoder, decoder, code, config);
}

void softbit_turbo_decoder_destroy(softbit_turbo_decoder *decoder) {
    softbit_heap_release(decoder);
}
