kernel_sources += files('conv_match.c', 'create.c', 'decoder.c', 'encoder.c', 'gold.c', 'harq.c',
                        'receive.c', 'scale.c', 'segment.c', 'send.c', 'source.c')
vector_sources += files('harq_bytes.simd.c', 'receive.simd.c', 'send.simd.c')
