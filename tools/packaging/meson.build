install_subdir(meson.project_source_root() / 'include/softbit',
               install_dir: get_option('includedir'))

pkgconfig = import('pkgconfig')
pkgconfig.generate(softbit_lib, extra_cflags: user_args,
                   description: 'Vectorised fixed-point kernels for iterative receivers')
pkgconfig.generate(softbit_ref_lib, requires: 'softbit',
                   description: 'Double-precision references of the softbit kernels')
if is_variable('softbit_dpi_lib')
    pkgconfig.generate(softbit_dpi_lib, requires: 'softbit_ref',
                       variables: 'package=${datadir}/softbit/softbit_pkg.sv',
                       uninstalled_variables: 'package=${srcdir}/tools/dpi/softbit_pkg.sv',
                       description: 'The bit-true model of softbit, for SystemVerilog')
endif

cmake_folder = get_option('libdir') / 'cmake/softbit'
include_from_cmake = run_command(
    python, '-c', 'import os, sys; print(os.path.relpath(*sys.argv[1:]), end="")',
    get_option('prefix') / get_option('includedir'), get_option('prefix') / cmake_folder,
    check: true).stdout()
foreach name : ['softbit-config.cmake', 'softbit-config-version.cmake']
    configure_file(input: name + '.in', output: name, format: 'cmake@', install_dir: cmake_folder,
                   configuration: {'VERSION': meson.project_version(), 'MAX_LANES': max_lanes,
                                   'INCLUDE_FROM_HERE': include_from_cmake})
endforeach

if is_variable('softbit_cli') and not meson.is_cross_build()
    custom_target(output: 'softbit.1', capture: true,
                  command: [python, files('man_page.py'), softbit_cli, meson.project_version()],
                  install: true, install_dir: get_option('mandir') / 'man1')
endif
