kernel_sources += files('correlator.c', 'create.c', 'resampler.c', 'shifter.c')
vector_sources += files('correlator.simd.c', 'resampler.simd.c', 'shifter.simd.c')
