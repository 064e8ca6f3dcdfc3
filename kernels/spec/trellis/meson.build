spec_sources += files('conv_code.c', 'plan.c', 'plan_shape.c', 'viterbi.c')
