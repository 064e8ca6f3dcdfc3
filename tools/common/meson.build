common_sources = files(
    'coloured_frames.c', 'doa_finder.c', 'doa_frame.c', 'fence.c', 'mimo.c', 'pool.c', 'rng.c',
    'rotated_frames.c', 'source_codes.c', 'space_time_frame.c', 'trellises.c', 'turbo_codes.c',
)
common_dep = declare_dependency(
    link_with: static_library('common', common_sources,
                              include_directories: [tools_include, kernel_include],
                              dependencies: softbit_ref_static_dep),
    include_directories: [tools_include, kernel_include],
    dependencies: softbit_ref_static_dep)
