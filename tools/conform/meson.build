layer_topics = [
    'across', 'carryless', 'complex', 'elementary', 'float', 'gather', 'halves', 'int16', 'octets',
    'parts', 'streams', 'switching', 'wide',
]
check_files = [
    'layer', 'crc', 'llr', 'lte_decoder', 'lte_encoder', 'lte_chain', 'lte_steps', 'turbo',
    'trellis', 'convolutional', 'qam', 'mmse', 'coloured_noise', 'joint_source', 'space_time',
    'rotated', 'doa', 'sim', 'digests',
]
vector_files = [
    'crc', 'llr', 'lte_chain', 'lte_steps', 'turbo', 'convolutional', 'qam', 'mmse',
    'coloured_noise', 'joint_source', 'space_time', 'rotated', 'doa',
]
conform_args = ['-DLAYER_FILES=EACH(' + ') EACH('.join(layer_topics) + ')',
                '-DCHECK_FILES=EACH(' + ') EACH('.join(check_files) + ')',
                '-DVECTOR_FILES=EACH(' + ') EACH('.join(vector_files) + ')']

# The checks of the vector layer are themselves compiled once per instruction set.
layer_checks = []
foreach topic : layer_topics
    layer_checks += files('layer' / topic + '.simd.c')
endforeach
layer_objects = []
foreach isa, isa_args : isas
    layer_objects += static_library('layer_checks_' + isa, layer_checks,
                                    c_args: isa_args + conform_args[0], dependencies: common_dep,
                                    ).extract_all_objects(recursive: false)
endforeach

conform_sources = files('check.c', 'registry.c', 'vector.c', 'vector_registry.c')
foreach name : check_files
    conform_sources += files('checks' / name + '.c')
endforeach
foreach name : vector_files
    conform_sources += files('vectors' / name + '.c')
endforeach
conform_dep = declare_dependency(
    link_with: static_library('conform', conform_sources, objects: layer_objects,
                              c_args: isa_built_args + conform_args, dependencies: common_dep),
    dependencies: sim_random_dep)
