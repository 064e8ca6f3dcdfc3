ref_sources += files('lte_encode.c')
