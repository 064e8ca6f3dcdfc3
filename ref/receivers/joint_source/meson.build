ref_sources += files('levenshtein.c', 'receiver.c', 'transmit.c')
