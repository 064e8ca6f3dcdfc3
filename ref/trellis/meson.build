ref_sources += files('arithmetic_bit_true.c', 'conv.c', 'siso_bit_true.c')
