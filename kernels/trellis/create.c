#include <softbit/convolutional.h>

#include "core/heap.h"

softbit_status softbit_siso_create(softbit_siso **siso, const softbit_trellis *trellis,
                                   const softbit_siso_config *config) {
    CREATE_ON_HEAP(softbit_siso, siso, trellis, config);
}

void softbit_siso_destroy(softbit_siso *siso) { softbit_heap_release(siso); }

softbit_status softbit_conv_decoder_create(softbit_conv_decoder **decoder,
                                           const softbit_conv_code *code,
                                           const softbit_conv_decoder_config *config) {
    CREATE_ON_HEAP(softbit_conv_decoder, decoder, code, config);
}

void softbit_conv_decoder_destroy(softbit_conv_decoder *decoder) { softbit_heap_release(decoder); }
