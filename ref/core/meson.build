ref_sources += files('llr.c')
