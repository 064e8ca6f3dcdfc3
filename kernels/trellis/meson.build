kernel_sources += files('conv/create.c', 'conv/decoder.c', 'conv/encoder.c',
                        'siso/by_state/tables.c', 'siso/by_window/tables.c',
                        'siso/create.c', 'siso/siso.c')
vector_sources += files('conv/circle.simd.c', 'siso/by_state/decode.simd.c',
                        'siso/by_window/decode.simd.c')
