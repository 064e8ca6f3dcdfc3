ref_sources += files('arithmetic_bit_true.c', 'conv.c', 'forward_backward.c', 'siso_bit_true.c',
                     'viterbi.c', 'viterbi_bit_true.c', 'viterbi_block.c')
