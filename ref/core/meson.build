ref_sources += files('byte_gain_bit_true.c', 'levels_bit_true.c', 'llr.c')
