kernel_sources += files('config.c', 'heap.c', 'llr.c', 'status.c')
vector_sources += files('llr.simd.c')
