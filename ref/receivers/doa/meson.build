ref_sources += files('bound.c', 'likelihood.c', 'receiver.c', 'search.c')
