kernel_include = include_directories('.')

spec_sources = []   # what the references share
kernel_sources = [] # compiled once
vector_sources = [] # *.simd.c: compiled once per instruction set
subdir('simd')
foreach family : families.keys()
    if fs.is_dir(family) # the model of a user's hardware has no kernel
        subdir(family)
    endif
    if fs.is_file('spec' / fs.name(family) / 'meson.build')
        subdir('spec' / fs.name(family))
    endif
endforeach

kernel_args = isa_built_args + export_args
kernel_args += cc.get_supported_arguments('-ffunction-sections', '-fdata-sections')

vector_objects = []
foreach isa, isa_args : isas
    vector_objects += static_library('kernels_' + isa, vector_sources,
                                     c_args: kernel_args + isa_args,
                                     include_directories: [public_include, kernel_include],
                                     gnu_symbol_visibility: 'hidden',
                                     pic: get_option('b_staticpic'),
                                     ).extract_all_objects(recursive: false)
endforeach

softbit_lib = library('softbit', spec_sources, kernel_sources,
                      objects: vector_objects,
                      c_args: kernel_args,
                      include_directories: [public_include, kernel_include],
                      gnu_symbol_visibility: 'hidden',
                      version: meson.project_version(),
                      install: not get_option('python'))
softbit_dep = declare_dependency(link_with: softbit_lib, include_directories: public_include,
                                 compile_args: user_args)

# The project's own programs link statically, so that they run from wherever they are installed.
softbit_archive = static_library('softbit_archive', build_by_default: false,
                                 objects: softbit_lib.extract_all_objects(recursive: true))
softbit_static_dep = declare_dependency(link_with: softbit_archive,
                                        include_directories: public_include)
