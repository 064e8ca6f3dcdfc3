project('softbit', 'c',
        version: '0.1.0',
        license: 'MIT',
        meson_version: '>=1.0.0',
        default_options: ['c_std=c11', 'cpp_std=c++17', 'optimization=2', 'debug=false',
                          'warning_level=3', 'default_library=both'])

cc = meson.get_compiler('c')
# A fused multiply-add that only some instruction sets get would break "the same bits everywhere".
add_project_arguments(
    cc.get_supported_arguments('-ffp-contract=off', '-Wshadow', '-Wvla', '-Wstrict-prototypes',
                               '-Wmissing-prototypes'),
    language: 'c')

public_include = include_directories('include')
libm = cc.find_library('m', required: false)

# Prints the names that the * of each pattern stands for, in the folder of the calling file.
names_of = ['sh', '-c', '''cd "$MESON_SOURCE_ROOT/$MESON_SUBDIR" && for name in $1*$2; do
    [ -e "$name" ] && name=${name#"$1"} && echo "${name%"$2"}"; done; true''', 'names_of']

subdir('kernels')
subdir('ref')
subdir('tools')
subdir('examples')
subdir('tests')
subdir('bench')

install_subdir('include/softbit', install_dir: get_option('includedir'))
pkgconfig = import('pkgconfig')
pkgconfig.generate(softbit_lib, description: 'Vectorised fixed-point kernels for iterative receivers')
pkgconfig.generate(softbit_ref_lib, requires: 'softbit',
                   description: 'Double-precision references of the softbit kernels')
