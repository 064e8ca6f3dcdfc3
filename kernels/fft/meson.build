kernel_sources += files('chirp.c', 'create.c', 'fft.c', 'plan.c')
vector_sources += files('chirp.simd.c', 'output.simd.c', 'transform.simd.c')
