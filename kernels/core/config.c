#include "core/config.h"

#include <string.h>

#include "core/common.h"

enum { LARGEST_CONFIG = 1024 };

softbit_status softbit_read_config(void *known, size_t known_size, const void *given) {
    memset(known, 0, known_size);
    if (given) {
        uint32_t size;
        memcpy(&size, given, sizeof size);
        if (size < sizeof size || size > LARGEST_CONFIG)
            return SOFTBIT_ERR_CONFIG_SIZE;
        for (size_t i = known_size; i < size; i++)
            if (((const uint8_t *)given)[i] != 0)
                return SOFTBIT_ERR_CONFIG_SIZE;
        memcpy(known, given, min_size(size, known_size));
    }
    const uint32_t own_size = (uint32_t)known_size;
    memcpy(known, &own_size, sizeof own_size);
    return SOFTBIT_OK;
}
