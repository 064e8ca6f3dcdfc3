ref_sources += files('encode.c', 'lte_encode.c', 'turbo_loop.c')
ref_sources += files('arithmetic_bit_true.c', 'constituent_bit_true.c', 'decoder_bit_true.c',
                     'lte_arithmetic_bit_true.c', 'lte_decoder_bit_true.c')
