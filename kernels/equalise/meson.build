kernel_sources += files('combine.c', 'create.c', 'estimator.c')
vector_sources += files('combine.simd.c', 'estimator.simd.c', 'sc_fdma.simd.c')
