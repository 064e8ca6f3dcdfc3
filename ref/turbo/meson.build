ref_sources += files('lte_encode.c')
ref_sources += files('arithmetic.c', 'constituent.c', 'lte_decoder.c')
