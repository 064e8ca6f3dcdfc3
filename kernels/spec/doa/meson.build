spec_sources += files('plan.c')
