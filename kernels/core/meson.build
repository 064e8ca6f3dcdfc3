spec_sources += files('config.c')
kernel_sources += files('heap.c', 'llr.c', 'status.c')
vector_sources += files('byte_gain.simd.c', 'levels.simd.c', 'llr.simd.c')
