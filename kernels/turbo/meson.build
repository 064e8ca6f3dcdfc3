kernel_sources += files('lte_sizes.c')
