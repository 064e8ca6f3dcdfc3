spec_sources += files('block_size.c', 'circular.c')
