ref_sources += files('bound.c', 'chain.c', 'likelihood.c', 'receiver.c', 'search.c')
