ref_sources += doa_control_sources + files('bound.c', 'engine.c', 'receiver.c')
