kernel_sources += files('constellation.c', 'demap.c', 'demap_floats.c', 'demap_lines.c',
                        'integer.c', 'lines.c', 'map.c', 'noise.c', 'soft_map.c')
vector_sources += files('axis_search.simd.c', 'closed_form.simd.c', 'integer.simd.c',
                        'lines.simd.c', 'map.simd.c', 'noise.simd.c', 'samples.simd.c',
                        'soft_map.simd.c', 'table_search.simd.c')
