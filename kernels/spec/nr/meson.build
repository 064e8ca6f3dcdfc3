spec_sources += files('block_size.c')
spec_sources += files('control.c', 'control_tables.c')
