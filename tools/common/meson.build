common_dep = declare_dependency(
    link_with: static_library('common', 'pool.c', 'rng.c', 'trellises.c',
                              include_directories: tools_include, dependencies: softbit_ref_dep),
    include_directories: [tools_include, kernel_include],
    dependencies: softbit_ref_dep)
