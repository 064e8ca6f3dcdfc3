kernel_sources += files('beam.c', 'chain.c', 'create.c', 'decode.c', 'maximise.c', 'peaks.c',
                        'receiver.c', 'search.c')
