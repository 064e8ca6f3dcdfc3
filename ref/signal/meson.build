ref_sources += files('signal.c')
