kernel_sources += files('front.c', 'gold.c', 'scale.c', 'scramble.c')
vector_sources += files('bits.simd.c', 'harq_bytes.simd.c', 'input.simd.c', 'sums.simd.c')
