kernel_sources += files('create.c', 'filter.c', 'receiver.c', 'rotation.c', 'transmitter.c')
vector_sources += files('decoder.simd.c', 'exact.simd.c', 'samples.simd.c', 'windows.simd.c')
