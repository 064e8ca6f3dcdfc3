ref_sources += files('decode.c', 'encode.c', 'interleave.c', 'rate_match.c', 'scramble.c',
                     'segment.c')
