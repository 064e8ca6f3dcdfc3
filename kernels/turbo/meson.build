kernel_sources += files('lte_sizes.c')
kernel_sources += files('lte_encoder.c')
vector_sources += files('lte_encoder.simd.c')
