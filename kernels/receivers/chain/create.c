#include "receivers/chain/state.h"

softbit_status softbit_chain_create(softbit_chain **chain, const softbit_chain_config *config) {
    return softbit_object_create(softbit_chain_build, chain, NULL, config);
}

void softbit_chain_destroy(softbit_chain *chain) { softbit_object_destroy(chain); }
