kernel_sources += files('costs.c', 'create.c', 'encode.c', 'predictor.c', 'receiver.c',
                        'whitener.c')
vector_sources += files('streams.simd.c')
