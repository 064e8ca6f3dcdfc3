kernel_sources += files('create.c', 'frame.c', 'receiver.c', 'transmitter.c', 'tree.c', 'words.c')
vector_sources += files('exchange.simd.c')
