ref_sources += files('beamform.c')
