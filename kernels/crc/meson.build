kernel_sources += files('crc.c')
vector_sources += files('crc.simd.c')
