ref_sources += files('chain.c', 'list.c', 'list_bit_true.c', 'polar.c')
