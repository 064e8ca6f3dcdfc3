kernel_sources += files('create.c', 'receiver.c', 'transmitter.c', 'words.c')
vector_sources += files('exchange.simd.c')
