# The references call no kernel. They take spec_sources, in a copy that exports nothing.
private_spec = static_library('private_spec', spec_sources, c_args: '-DSOFTBIT_API=',
                              include_directories: [public_include, kernel_include],
                              gnu_symbol_visibility: 'hidden', pic: get_option('b_staticpic'))

ref_sources = []
foreach family : families.keys()
    subdir(family)
endforeach

softbit_ref_lib = library('softbit_ref', ref_sources,
                          objects: private_spec.extract_all_objects(recursive: false),
                          include_directories: [public_include, kernel_include,
                                                include_directories('..')],
                          c_args: export_args,
                          link_with: softbit_lib,
                          dependencies: libm,
                          gnu_symbol_visibility: 'hidden',
                          version: meson.project_version(),
                          install: not get_option('python'),
                          install_rpath: macos ? '@loader_path' : '$ORIGIN')
softbit_ref_dep = declare_dependency(link_with: softbit_ref_lib, dependencies: [softbit_dep, libm])
softbit_ref_archive = static_library('softbit_ref_archive', build_by_default: false,
                                     objects: softbit_ref_lib.extract_all_objects(recursive: false))
softbit_ref_static_dep = declare_dependency(link_with: softbit_ref_archive,
                                            dependencies: [softbit_static_dep, libm])
