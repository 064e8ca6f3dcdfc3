ref_sources += files('combine.c', 'estimator.c')
