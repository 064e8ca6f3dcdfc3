spec_sources += files('frame.c', 'tree.c')
