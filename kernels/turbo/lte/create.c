#include <softbit/lte_turbo.h>

#include "turbo/lte/objects.h"

softbit_status softbit_lte_turbo_decoder_create(softbit_lte_turbo_decoder **decoder,
                                                const softbit_lte_turbo_decoder_config *config) {
    return softbit_object_create(softbit_lte_turbo_decoder_build, decoder, NULL, config);
}

void softbit_lte_turbo_decoder_destroy(softbit_lte_turbo_decoder *decoder) {
    softbit_object_destroy(decoder);
}

softbit_status softbit_lte_turbo_batch_create(softbit_lte_turbo_batch **batch,
                                              const softbit_lte_turbo_decoder_config *config) {
    return softbit_object_create(softbit_lte_turbo_batch_build, batch, NULL, config);
}

void softbit_lte_turbo_batch_destroy(softbit_lte_turbo_batch *batch) {
    softbit_object_destroy(batch);
}
