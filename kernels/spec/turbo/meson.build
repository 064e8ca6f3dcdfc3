spec_sources += files('code.c', 'code_queries.c', 'lte_sizes.c', 'standard_interleavers.c')
