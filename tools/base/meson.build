# The checks, the benchmark cases and their stimuli take these flags: see replace.h.
configure_file(input: '../../include/softbit/softbit.h', output: 'replaceable.h', capture: true,
               command: [python, files('replaceable.py'), '@INPUT@'])
replaceable_args = bare_metal ? [] : ['-include', 'base/replaceable.h']

# This much runs on bare metal too.
base_dep = declare_dependency(
    link_with: static_library('base', 'fence.c', 'pool.c', 'replace.c', 'rng.c',
                              include_directories: tools_include,
                              dependencies: softbit_ref_static_dep),
    include_directories: tools_include, dependencies: softbit_ref_static_dep)

# This much needs only the C library.
command_line_sources = files('command.c', 'common_options.c', 'error.c', 'help.c', 'names.c',
                             'options.c', 'selection.c', 'user_library.c')

# Of these two files, the one for the other system is empty.
if not bare_metal
    system_deps = [base_dep, dependency('threads'), cc.find_library('dl', required: false)]
    system_dep = declare_dependency(
        link_with: static_library('system', 'system_posix.c', 'system_windows.c',
                                  c_args: '-D_FILE_OFFSET_BITS=64', dependencies: system_deps),
        dependencies: system_deps)
endif

# Each folder adds to these what only the softbit program needs.
program_sources = files('pipeline.c')
