/* For a receiver that is handed the caller's detector. */
#ifndef SOFTBIT_MMSE_SHARED_SIZE_H
#define SOFTBIT_MMSE_SHARED_SIZE_H

#include <softbit/mmse.h>

void softbit_mmse_dimensions(const softbit_mmse *mmse, size_t *antennas, size_t *streams);

#endif
