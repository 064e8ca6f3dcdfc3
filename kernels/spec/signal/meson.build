spec_sources += files('rates.c')
