kernel_sources += []
