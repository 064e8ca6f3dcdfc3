ref_sources += files('mmse.c')
