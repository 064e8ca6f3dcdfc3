ref_sources += files('levenshtein.c', 'receiver_bit_true.c', 'transmit.c')
