spec_sources += files('frame.c')
