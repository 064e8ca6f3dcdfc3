kernel_sources += files('create.c', 'decoder.c', 'read.c', 'send.c', 'steps.c')
vector_sources += files('list8.simd.c', 'list16.simd.c', 'list32.simd.c', 'list_batch.simd.c',
                        'receive.simd.c', 'sc.simd.c')
