kernel_sources += files('create.c', 'ofdm.c', 'pilots.c')
vector_sources += files('pilots.simd.c')
