ref_sources += files('receive.c', 'transmit.c')
