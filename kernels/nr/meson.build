kernel_sources += files('buffer.c', 'create.c', 'decoder.c', 'encoder.c', 'harq.c', 'interleaver.c',
                        'layers.c', 'segment.c', 'source.c')
vector_sources += files('interleaver.simd.c')
