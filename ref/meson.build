# The references share no arithmetic with the kernels: only argument checks and standards' tables.
ref_sources = files('../kernels/core/config.c')
foreach family : ['core', 'crc', 'trellis', 'turbo', 'qam', 'mmse', 'array', 'lte', 'receivers']
    subdir(family)
endforeach

softbit_ref_lib = library('softbit_ref', ref_sources,
                          include_directories: [public_include, kernel_include,
                                                include_directories('..')],
                          link_with: softbit_lib,
                          dependencies: libm,
                          gnu_symbol_visibility: 'hidden',
                          version: meson.project_version(),
                          install: true)
softbit_ref_dep = declare_dependency(
    link_with: get_option('default_library') == 'both' ? softbit_ref_lib.get_static_lib() : softbit_ref_lib,
    dependencies: [softbit_dep, libm])
