kernel_sources += files('conv.c', 'conv_code.c', 'conv_encode.c', 'create.c', 'plan.c', 'siso.c',
                        'siso_tables.c')
vector_sources += files('siso_lanes.simd.c', 'siso_states.simd.c')
