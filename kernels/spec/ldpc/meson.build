spec_sources += files('code.c', 'graphs.c', 'schedule.c')
