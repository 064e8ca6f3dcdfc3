ref_sources += files('levenshtein.c', 'receiver.c', 'transmit.c',
                     '../../../kernels/receivers/joint_source/frame.c',
                     '../../../kernels/receivers/joint_source/tree.c')
