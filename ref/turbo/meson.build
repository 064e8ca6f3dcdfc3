ref_sources += files('lte_encode.c')
ref_sources += files('arithmetic.c', 'constituent.c', 'lte_arithmetic.c', 'lte_decoder.c')
ref_sources += files('decoder.c', 'encode.c', '../../kernels/turbo/code.c')
