/* What LTE's transport channel may use: a turbo decoder whose workspace it shares. */
#ifndef SOFTBIT_TURBO_SHARED_LTE_H
#define SOFTBIT_TURBO_SHARED_LTE_H

#include <softbit/lte_turbo.h>

#include "core/arena.h"

/* Takes a decoder from the arena. Its workspace comes last, from where `used` was `workspace_mark`,
 * so the caller may overlay it. */
softbit_status softbit_lte_turbo_decoder_take(softbit_lte_turbo_decoder **decoder,
                                              size_t *workspace_mark, arena *memory,
                                              const softbit_lte_turbo_decoder_config *config);

/* Tells the decoder that its workspace has been overwritten. */
void softbit_lte_turbo_forget_plan(softbit_lte_turbo_decoder *decoder);

/* Whether the decoder has this algorithm. */
softbit_status softbit_lte_turbo_check_algorithm(const softbit_lte_turbo_decoder *decoder,
                                                 softbit_algorithm algorithm);

/* Room in the workspace for a codeword, which lasts until it is decoded with the same K and
 * algorithm. Both have been checked. */
softbit_llr *softbit_lte_turbo_staging(softbit_lte_turbo_decoder *decoder, size_t k,
                                       softbit_algorithm algorithm);

#endif
