bench_cases_dep = declare_dependency(
    link_with: static_library('bench_cases', 'latency.c', 'registry.c', registered['CASE_FILES'],
                              c_args: isa_built_args + registry_args + replaceable_args,
                              dependencies: stimuli_dep, build_by_default: false),
    dependencies: stimuli_dep)

executable('softbit-once', 'once.c', dependencies: bench_cases_dep,
           link_args: macos ? [] : '-static', build_by_default: false)
