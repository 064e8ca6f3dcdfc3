#include <softbit/lte.h>

#include "lte/segment.h"

softbit_status softbit_lte_encoder_create(softbit_lte_encoder **encoder,
                                          const softbit_lte_config *config) {
    return softbit_object_create(softbit_lte_encoder_build, encoder, NULL, config);
}

void softbit_lte_encoder_destroy(softbit_lte_encoder *encoder) { softbit_object_destroy(encoder); }

softbit_status softbit_lte_decoder_create(softbit_lte_decoder **decoder,
                                          const softbit_lte_config *config) {
    return softbit_object_create(softbit_lte_decoder_build, decoder, NULL, config);
}

void softbit_lte_decoder_destroy(softbit_lte_decoder *decoder) { softbit_object_destroy(decoder); }

softbit_status softbit_lte_harq_create(softbit_lte_harq **harq, const softbit_lte_config *config) {
    return softbit_object_create(softbit_lte_harq_build, harq, NULL, config);
}

void softbit_lte_harq_destroy(softbit_lte_harq *harq) { softbit_object_destroy(harq); }
