ref_sources += files('decode.c', 'encode.c', 'rate_match.c', 'segment.c')
