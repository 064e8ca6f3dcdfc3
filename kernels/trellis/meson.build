kernel_sources += files('conv/create.c', 'conv/decoder.c', 'conv/encoder.c',
                        'siso/by_state/tables.c', 'siso/by_window/tables.c',
                        'siso/create.c', 'siso/siso.c',
                        'viterbi/blocks.c', 'viterbi/create.c', 'viterbi/engine.c',
                        'viterbi/segment.c', 'viterbi/stream.c')
vector_sources += files('conv/circle.simd.c', 'siso/by_state/decode.simd.c',
                        'siso/by_window/decode.simd.c', 'viterbi/costs.simd.c',
                        'viterbi/any_shape.simd.c', 'viterbi/unrolled.simd.c', 'viterbi/stream.simd.c')
