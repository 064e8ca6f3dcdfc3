softbit_dpi_lib = library('softbit_dpi', 'softbit_dpi.c', dependencies: softbit_ref_dep,
                          c_args: export_args, gnu_symbol_visibility: 'hidden',
                          version: meson.project_version(), install: true,
                          install_rpath: macos ? '@loader_path' : '$ORIGIN')
install_data('softbit_pkg.sv', install_dir: get_option('datadir') / 'softbit')
