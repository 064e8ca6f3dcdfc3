interpreter = import('python').find_installation(pure: false)
package = interpreter.get_install_dir() / 'softbit'

interpreter.install_sources('softbit/py.typed', subdir: 'softbit')
private = ['__init__', '_arrays', '_basics', '_declared', '_decoding', '_library', '_lists',
           '_scaled', '_transport', '_frames', '_grids']
foreach name : private + topics + ['recording', 'sigmf']
    if fs.is_file('softbit' / name + '.py')
        interpreter.install_sources('softbit' / name + '.py', subdir: 'softbit')
    endif
endforeach

custom_target(output: 'declarations.json', capture: true, build_always_stale: true,
              command: [interpreter, files('declarations.py'),
                        meson.project_source_root() / 'include'],
              install: true, install_dir: package)

# Each stands alone, so that a wheel needs no search path, and ignores an installed libsoftbit.
shared_library('softbit_kernels', objects: softbit_lib.extract_all_objects(recursive: true),
               name_suffix: 'so', install: true, install_dir: package)
shared_library('softbit_references', objects: softbit_ref_lib.extract_all_objects(recursive: true),
               link_with: softbit_lib, dependencies: libm,
               name_suffix: 'so', install: true, install_dir: package)
