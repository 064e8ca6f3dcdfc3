ref_sources += files('decode.c', 'encode.c', 'predictor.c', 'whiten.c')
