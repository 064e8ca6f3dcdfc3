kernel_sources += files('create.c', 'mmse.c')
vector_sources += files('any_size.simd.c', 'apply.simd.c', 'small.simd.c')
