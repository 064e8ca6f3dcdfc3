/* For a receiver that is handed the caller's detector. */
#ifndef SOFTBIT_REF_MMSE_SIZE_H
#define SOFTBIT_REF_MMSE_SIZE_H

#include <softbit/ref/mmse.h>

size_t softbit_ref_mmse_streams(const softbit_ref_mmse *mmse);

#endif
