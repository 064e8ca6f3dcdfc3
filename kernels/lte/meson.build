kernel_sources += files('conv_match.c', 'create.c', 'decoder.c', 'encoder.c', 'harq.c', 'receive.c',
                        'segment.c', 'send.c', 'source.c')
vector_sources += files('receive.simd.c', 'send.simd.c')
