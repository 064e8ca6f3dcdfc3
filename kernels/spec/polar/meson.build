spec_sources += files('nr.c', 'plain.c', 'tables.c')
