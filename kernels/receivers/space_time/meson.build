kernel_sources += files('create.c', 'link.c', 'receiver.c', 'transmitter.c')
vector_sources += files('feedback.simd.c')
