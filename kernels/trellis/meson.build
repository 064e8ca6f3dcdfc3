kernel_sources += files('conv.c', 'conv_code.c', 'conv_encode.c', 'create.c', 'plan.c',
                        'plan_shape.c', 'siso.c', 'siso_lanes_tables.c', 'siso_parts_tables.c')
vector_sources += files('siso_lanes.simd.c', 'siso_parts.simd.c')
