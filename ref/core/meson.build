ref_sources += files('levels_bit_true.c', 'llr.c')
