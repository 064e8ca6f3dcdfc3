ref_sources += files('crc.c')
