ref_sources += files('demap.c', 'map.c', 'noise.c', 'points.c')
