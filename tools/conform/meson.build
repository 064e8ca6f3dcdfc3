layer_topics = run_command(names_of, 'layer/', '.simd.c', check: true).stdout().split()
check_files = run_command(names_of, 'checks/', '.c', check: true).stdout().split()
vector_files = run_command(names_of, 'vectors/', '.c', check: true).stdout().split()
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

conform_sources = []
foreach name : run_command(names_of, '', '.c', check: true).stdout().split()
    conform_sources += files(name + '.c')
endforeach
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
