# This much runs on bare metal too.
base_dep = declare_dependency(
    link_with: static_library('base', 'fence.c', 'pool.c', 'rng.c', include_directories: tools_include,
                              dependencies: softbit_ref_static_dep),
    include_directories: tools_include, dependencies: softbit_ref_static_dep)

# This much needs only the C library.
command_line_sources = files('command.c', 'common_options.c', 'error.c', 'help.c', 'names.c',
                             'options.c', 'selection.c')

# Each folder adds to these what only the softbit program needs.
program_sources = files('pipeline.c')
