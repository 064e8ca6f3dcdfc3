kernel_sources += files('create.c', 'decoder.c', 'encoder.c', 'plan.c')
vector_sources += files('encoder.simd.c', 'gain.simd.c', 'io.simd.c', 'iterate.simd.c',
                        'review.simd.c')
