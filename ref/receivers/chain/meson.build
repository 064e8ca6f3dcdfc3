ref_sources += files('chain.c', 'loops.c')
