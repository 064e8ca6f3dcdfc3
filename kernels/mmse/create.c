#include <softbit/mmse.h>

#include "core/heap.h"

softbit_status softbit_mmse_create(softbit_mmse **mmse, const softbit_mmse_config *config) {
    CREATE_ON_HEAP(softbit_mmse, mmse, config);
}

void softbit_mmse_destroy(softbit_mmse *mmse) { softbit_heap_release(mmse); }
