bench_sources = files(
    'registry.c',
    'cases/trellis.c',
    'cases/crc.c',
    'cases/llr.c',
    'cases/lte_channel.c',
    'cases/qam.c',
    'cases/lte_decoder.c',
    'cases/lte_encoder.c',
    'cases/sim.c',
)
bench_cases_dep = declare_dependency(
    link_with: static_library('bench_cases', bench_sources, dependencies: common_dep),
    dependencies: sim_random_dep)
