kernel_sources += files('beam.c', 'create.c', 'decode.c', 'maximise.c', 'peaks.c', 'receiver.c',
                        'search.c')
