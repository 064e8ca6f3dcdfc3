kernel_sources += files('constellation.c')
