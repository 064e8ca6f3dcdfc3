#include <softbit/lte.h>

#include "core/heap.h"

softbit_status softbit_lte_encoder_create(softbit_lte_encoder **encoder,
                                          const softbit_lte_config *config) {
    CREATE_ON_HEAP(softbit_lte_encoder, encoder, config);
}

void softbit_lte_encoder_destroy(softbit_lte_encoder *encoder) { softbit_heap_release(encoder); }

softbit_status softbit_lte_decoder_create(softbit_lte_decoder **decoder,
                                          const softbit_lte_config *config) {
    CREATE_ON_HEAP(softbit_lte_decoder, decoder, config);
}

void softbit_lte_decoder_destroy(softbit_lte_decoder *decoder) { softbit_heap_release(decoder); }

softbit_status softbit_lte_harq_create(softbit_lte_harq **harq, const softbit_lte_config *config) {
    CREATE_ON_HEAP(softbit_lte_harq, harq, config);
}

void softbit_lte_harq_destroy(softbit_lte_harq *harq) { softbit_heap_release(harq); }
