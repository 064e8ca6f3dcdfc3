spec_sources += files('geometry.c')
