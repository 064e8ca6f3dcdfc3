ref_sources += files('scramble.c')
