common_sources = []
foreach name : run_command(names_of, '', '.c', check: true).stdout().split()
    common_sources += files(name + '.c')
endforeach
common_dep = declare_dependency(
    link_with: static_library('common', common_sources,
                              include_directories: [tools_include, kernel_include],
                              dependencies: softbit_ref_static_dep),
    include_directories: [tools_include, kernel_include],
    dependencies: softbit_ref_static_dep)
