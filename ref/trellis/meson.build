ref_sources += files('arithmetic.c', 'conv.c', 'siso.c')
ref_sources += files('../../kernels/trellis/conv_code.c', '../../kernels/trellis/plan.c',
                     '../../kernels/trellis/plan_shape.c')
