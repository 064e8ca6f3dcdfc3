/* Rate matching as a list, for a receiver that sends soft values back. */
#ifndef SOFTBIT_REF_LTE_SELECTION_H
#define SOFTBIT_REF_LTE_SELECTION_H

#include <softbit/lte.h>

/* [sent_bits] Which bit of the codeword each is. */
void softbit_ref_lte_list_sent(size_t *code_bits, const softbit_lte_code_block *block);

#endif
