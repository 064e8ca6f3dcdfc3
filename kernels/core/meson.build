spec_sources += files('config.c')
kernel_sources += files('heap.c', 'llr.c', 'status.c')
vector_sources += files('llr.simd.c')
