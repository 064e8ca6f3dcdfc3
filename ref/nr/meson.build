ref_sources += files('decode.c', 'encode.c', 'rate_match.c', 'segment.c')
ref_sources += files('control.c', 'control_small.c')
