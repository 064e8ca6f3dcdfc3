spec_sources += files('code.c', 'code_queries.c', 'lte_sizes.c', 'permutations.c',
                      'standard_interleavers.c')
