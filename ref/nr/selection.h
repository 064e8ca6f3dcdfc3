/* Rate matching as a list, for a receiver that sends soft values back. */
#ifndef SOFTBIT_REF_NR_SELECTION_H
#define SOFTBIT_REF_NR_SELECTION_H

#include <softbit/nr.h>

/* [sent_bits] Which bit of the codeword each is. */
void softbit_ref_nr_list_sent(size_t *code_bits, const softbit_nr_code_block *block);

#endif
