if not add_languages('cpp', native: false,
                     required: get_option('benchmarks').disable_auto_if(meson.is_cross_build()))
    subdir_done()
endif
google_benchmark = dependency('benchmark', required: get_option('benchmarks'))
if not google_benchmark.found()
    subdir_done()
endif

bench_main_dep = declare_dependency(
    link_with: static_library('bench_main', 'kernels.cc',
                              dependencies: [google_benchmark, bench_cases_dep]),
    dependencies: [google_benchmark, bench_cases_dep])

test('google-benchmark', executable('softbit-bench', dependencies: bench_main_dep),
     args: ['--benchmark_filter=^llr-float/', '--benchmark_min_time=0.001'], suite: 'bench')

# The same program with Eigen's cases too. They take long to compile, so only on request.
eigen = dependency('eigen3', required: false, include_type: 'system')
if eigen.found()
    executable('softbit-bench-eigen', 'eigen.cc',
               cpp_args: meson.get_compiler('cpp').get_supported_arguments(
                   '-O3', '-march=native', '-DNDEBUG', '-fcx-limited-range'),
               dependencies: [bench_main_dep, eigen], build_by_default: false)
endif

# The same again with two other Viterbi decoders.
volk = dependency('volk', required: false, include_type: 'system')
libfec = cc.find_library('fec', required: false)
if volk.found() and libfec.found()
    executable('softbit-bench-viterbi', 'viterbi_peers.cc',
               dependencies: [bench_main_dep, volk, libfec], build_by_default: false)
endif

# And with FFTW.
fftw = dependency('fftw3f', required: false, include_type: 'system')
if fftw.found()
    executable('softbit-bench-fftw', 'fftw.cc', dependencies: [bench_main_dep, fftw],
               build_by_default: false)
endif
