#include "nr/segment.h"

softbit_status softbit_nr_encoder_create(softbit_nr_encoder **encoder,
                                         const softbit_nr_config *config) {
    return softbit_object_create(softbit_nr_encoder_build, encoder, NULL, config);
}

void softbit_nr_encoder_destroy(softbit_nr_encoder *encoder) { softbit_object_destroy(encoder); }

softbit_status softbit_nr_decoder_create(softbit_nr_decoder **decoder,
                                         const softbit_nr_config *config) {
    return softbit_object_create(softbit_nr_decoder_build, decoder, NULL, config);
}

void softbit_nr_decoder_destroy(softbit_nr_decoder *decoder) { softbit_object_destroy(decoder); }

softbit_status softbit_nr_harq_create(softbit_nr_harq **harq, const softbit_nr_config *config) {
    return softbit_object_create(softbit_nr_harq_build, harq, NULL, config);
}

void softbit_nr_harq_destroy(softbit_nr_harq *harq) { softbit_object_destroy(harq); }
