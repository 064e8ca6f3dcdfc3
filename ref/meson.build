# The references share no arithmetic with the kernels: only argument checks and standards' tables.
ref_sources = files('../kernels/core/config.c', '../kernels/spec/trellis/conv_code.c',
                    '../kernels/spec/trellis/plan.c', '../kernels/spec/trellis/plan_shape.c',
                    '../kernels/spec/turbo/code.c', '../kernels/spec/coloured_noise/frame.c',
                    '../kernels/spec/joint_source/frame.c', '../kernels/spec/joint_source/tree.c',
                    '../kernels/spec/doa/plan.c')
foreach family : families.keys()
    subdir(family)
endforeach

softbit_ref_lib = library('softbit_ref', ref_sources,
                          include_directories: [public_include, kernel_include,
                                                include_directories('..')],
                          link_with: softbit_lib,
                          dependencies: libm,
                          gnu_symbol_visibility: 'hidden',
                          version: meson.project_version(),
                          install: not get_option('python'), install_rpath: '$ORIGIN')
softbit_ref_dep = declare_dependency(link_with: softbit_ref_lib, dependencies: [softbit_dep, libm])
softbit_ref_static_dep = declare_dependency(
    link_with: static_library('softbit_ref_archive', build_by_default: false,
                              objects: softbit_ref_lib.extract_all_objects(recursive: false)),
    dependencies: [softbit_static_dep, libm])
