spec_sources += files('circular.c')
