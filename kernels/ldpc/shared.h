/* What a transport channel needs to keep an LDPC encoder or decoder in its own arena. It then makes
 * the public calls, and takes the codes' sizes from spec/ldpc/code.h. */
#ifndef SOFTBIT_LDPC_SHARED_H
#define SOFTBIT_LDPC_SHARED_H

#include <softbit/ldpc.h>

#include "core/object.h"

/* Each takes a softbit_ldpc_code, the largest, and a softbit_ldpc_config. The object is the first
 * thing that it takes from the arena. Of two codes, the one that takes more serves both. */
object_builder softbit_ldpc_encoder_build, softbit_ldpc_decoder_build;

#endif
