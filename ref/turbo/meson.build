ref_sources += files('arithmetic.c', 'constituent.c', 'decoder.c', 'encode.c', 'lte_arithmetic.c',
                     'lte_decoder.c', 'lte_encode.c')
