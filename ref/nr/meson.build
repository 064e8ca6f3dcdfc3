ref_sources += files('rate_match.c', 'segment.c')
