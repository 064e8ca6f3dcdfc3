ref_sources += files('bound.c', 'engine.c', 'receiver.c')
ref_sources += doa_control_sources
