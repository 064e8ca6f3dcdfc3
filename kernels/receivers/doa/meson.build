doa_control_sources = files('acquire.c', 'climb.c', 'peaks.c', 'plan.c', 'search.c')
kernel_sources += doa_control_sources + files('create.c', 'engine.c', 'receiver.c')
