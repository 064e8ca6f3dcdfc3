kernel_sources += files('create.c', 'integer.c', 'mmse.c', 'noise.c')
vector_sources += files('any_size.simd.c', 'apply.simd.c', 'integer_detect.simd.c',
                        'integer_solve.simd.c', 'small.simd.c')
