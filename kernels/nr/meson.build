kernel_sources += files('buffer.c', 'interleaver.c', 'layers.c', 'segment.c')
vector_sources += files('interleaver.simd.c')
