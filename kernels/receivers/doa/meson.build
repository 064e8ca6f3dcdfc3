doa_control_sources = files('acquire.c', 'climb.c', 'peaks.c', 'search.c')
kernel_sources += doa_control_sources
kernel_sources += files('create.c', 'engine.c', 'receiver.c')
