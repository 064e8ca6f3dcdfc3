tools_include = [include_directories('.'), kernel_include]

# Each registry has a file for some of the topics, and for some of its own. Its C code gets their
# names as a macro, when Meson configures: CHECK_FILES is EACH(layer) EACH(crc) and so on.
layer_topics = [
    'across', 'byte_order', 'carryless', 'complex', 'elementary', 'exchange', 'float', 'gather',
    'halves', 'int8', 'int16', 'octets', 'parts', 'q31', 'signed_bytes', 'streams', 'switching',
    'wide',
]
registries = {
    'LAYER_FILES': ['conform/layer/@0@.simd.c', layer_topics],
    'CHECK_FILES': ['conform/checks/@0@.c', ['layer'] + topics + ['sim', 'digests']],
    'VECTOR_FILES': ['conform/vectors/@0@.c', topics],
    'CASE_FILES': ['bench/cases/@0@.c', ['issue'] + topics + ['sim']],
    'TRIAL_FILES': ['fuzz/objects/@0@.c', topics],
}
registered = {}
registry_args = []
foreach macro, registry : registries
    sources = []
    entries = []
    foreach topic : registry[1]
        if fs.is_file(registry[0].format(topic))
            sources += files(registry[0].format(topic))
            entries += 'EACH(@0@)'.format(topic)
        endif
    endforeach
    registered += {macro: sources}
    registry_args += '-D@0@=@1@'.format(macro, ' '.join(entries))
endforeach

tool_vectors = []
foreach isa, isa_args : isas
    tool_vectors += static_library('tools_' + isa, registered['LAYER_FILES'], 'bench/issue.simd.c',
                                   'links/stimuli/random_kernels.simd.c', build_by_default: false,
                                   c_args: isa_args + registry_args[0],
                                   include_directories: [public_include, tools_include],
                                   ).extract_all_objects(recursive: false)
endforeach

# Each of these folders uses only those before it.
subdir('base')
subdir('io')
subdir('links')
subdir('conform')
subdir('bench')
if not bare_metal
    subdir('sim')
    subdir('cli')
    subdir('fuzz')
    subdir('dpi')
endif
