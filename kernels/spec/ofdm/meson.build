spec_sources += files('pilots.c', 'symbols.c')
