kernel_sources += files('beamform.c')
vector_sources += files('beams.simd.c', 'likelihood.simd.c', 'snapshots.simd.c', 'steering.simd.c')
