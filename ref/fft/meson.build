ref_sources += files('fft.c')
