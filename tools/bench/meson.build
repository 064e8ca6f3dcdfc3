case_files = [
    'issue', 'crc', 'llr', 'lte_decoder', 'lte_encoder', 'lte_channel', 'turbo', 'trellis', 'qam', 'mmse',
    'coloured_noise', 'joint_source', 'space_time', 'rotated', 'doa', 'sim',
]

issue_objects = []
foreach isa, isa_args : isas
    issue_objects += static_library('issue_' + isa, 'issue.simd.c', c_args: isa_args,
                                    dependencies: common_dep, build_by_default: false,
                                    ).extract_all_objects(recursive: false)
endforeach

bench_sources = files('registry.c')
foreach name : case_files
    bench_sources += files('cases' / name + '.c')
endforeach
bench_cases_dep = declare_dependency(
    link_with: static_library('bench_cases', bench_sources, dependencies: common_dep,
                              objects: issue_objects, build_by_default: false,
                              c_args: isa_built_args
                                      + ['-DCASE_FILES=EACH(' + ') EACH('.join(case_files) + ')']),
    dependencies: sim_random_dep)

executable('softbit-once', 'once.c', dependencies: bench_cases_dep, link_args: '-static',
           build_by_default: false)
