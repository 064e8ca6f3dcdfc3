ref_sources += files('space_time.c')
