kernel_sources += files('buffer.c', 'create.c', 'decoder.c', 'encoder.c', 'harq.c', 'interleaver.c',
                        'layers.c', 'segment.c', 'source.c')
vector_sources += files('information.simd.c', 'interleaver.simd.c')
kernel_sources += files('control_bch.c', 'control_decoder.c', 'control_encoder.c',
                        'control_search.c', 'control_small.c')
vector_sources += files('control_small.simd.c')
kernel_sources += files('feedback.c')
vector_sources += files('feedback.simd.c')
