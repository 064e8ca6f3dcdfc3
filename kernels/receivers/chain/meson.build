kernel_sources += files('chain.c', 'coloured.c', 'create.c', 'lte.c', 'mimo.c', 'nr.c')
vector_sources += files('exchange.simd.c')
