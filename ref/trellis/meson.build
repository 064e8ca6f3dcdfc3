ref_sources += files('arithmetic.c', 'conv.c', 'siso.c')
