#include <softbit/lte_turbo.h>

#include "core/heap.h"

softbit_status softbit_lte_turbo_decoder_create(softbit_lte_turbo_decoder **decoder,
                                                const softbit_lte_turbo_decoder_config *config) {
    CREATE_ON_HEAP(softbit_lte_turbo_decoder, decoder, config);
}

void softbit_lte_turbo_decoder_destroy(softbit_lte_turbo_decoder *decoder) {
    softbit_heap_release(decoder);
}

softbit_status softbit_lte_turbo_batch_create(softbit_lte_turbo_batch **batch,
                                              const softbit_lte_turbo_decoder_config *config) {
    CREATE_ON_HEAP(softbit_lte_turbo_batch, batch, config);
}

void softbit_lte_turbo_batch_destroy(softbit_lte_turbo_batch *batch) {
    softbit_heap_release(batch);
}
