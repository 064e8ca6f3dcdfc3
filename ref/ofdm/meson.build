ref_sources += files('ofdm.c', 'pilots.c')
