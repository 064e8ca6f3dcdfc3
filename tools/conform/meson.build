conform_dep = declare_dependency(
    link_with: static_library('conform', 'check.c', 'registry.c', 'vector.c', 'vector_registry.c',
                              registered['CHECK_FILES'], registered['VECTOR_FILES'],
                              c_args: isa_built_args + registry_args + replaceable_args,
                              dependencies: stimuli_dep),
    dependencies: stimuli_dep)
