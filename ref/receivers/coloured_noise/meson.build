ref_sources += files('decode.c', 'encode.c', 'predictor.c',
                     '../../../kernels/receivers/coloured_noise/frame.c')
