spec_sources += files('constellation.c')
