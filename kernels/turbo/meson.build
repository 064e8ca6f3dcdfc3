kernel_sources += files('general/create.c', 'general/decoder.c', 'general/encoder.c')
kernel_sources += files('interleaver/interleaver.c', 'interleaver/network.c')
kernel_sources += files('lte/batch.c', 'lte/create.c', 'lte/decoder.c', 'lte/encoder.c')
vector_sources += files('general/decoder.simd.c', 'general/pass_ccsds.simd.c',
                        'general/pass_small.simd.c', 'general/pass_tabled.simd.c',
                        'general/workspace.simd.c')
vector_sources += files('lte/batch.simd.c', 'lte/encoder.simd.c', 'lte/folded.simd.c',
                        'lte/windowed.simd.c')
