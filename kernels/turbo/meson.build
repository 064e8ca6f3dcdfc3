kernel_sources += files('lte_sizes.c')
kernel_sources += files('lte_encoder.c')
vector_sources += files('lte_encoder.simd.c')
kernel_sources += files('lte_batch.c', 'lte_create.c', 'lte_decoder.c')
vector_sources += files('lte_batch.simd.c', 'lte_folded.simd.c', 'lte_windowed.simd.c')
kernel_sources += files('code.c', 'code_create.c', 'code_queries.c', 'encoder.c', 'interleaver.c',
                        'standard_interleavers.c')
kernel_sources += files('decoder.c')
vector_sources += files('decoder.simd.c', 'pass_ccsds.simd.c', 'pass_small.simd.c', 'pass_tabled.simd.c')
