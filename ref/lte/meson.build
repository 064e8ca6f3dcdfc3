ref_sources += files('conv_match.c', 'decode.c', 'encode.c', 'interleave.c', 'rate_match.c',
                     'segment.c')
