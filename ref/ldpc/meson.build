ref_sources += []
