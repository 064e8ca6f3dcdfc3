ref_sources += files('belief_propagation.c', 'check_bit_true.c', 'decoder_bit_true.c', 'encode.c',
                     'step_bit_true.c')
