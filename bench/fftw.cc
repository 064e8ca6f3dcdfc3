// The work of the registry's `fft` cases, done by FFTW in single precision: out of place, on
// aligned arrays, with a measured plan. Converting to floats and scaling are not timed.
#include <benchmark/benchmark.h>
#include <fftw3.h>

#include <random>
#include <string>

#ifndef __clang_analyzer__ // It takes a registered benchmark for a leak.
namespace {

void transform(benchmark::State &state, int points) {
    fftwf_complex *input = fftwf_alloc_complex(points), *output = fftwf_alloc_complex(points);
    fftwf_plan plan = fftwf_plan_dft_1d(points, input, output, FFTW_FORWARD, FFTW_MEASURE);
    std::mt19937 random(1);
    std::normal_distribution<float> noise;
    for (int i = 0; i < points; i++) {
        input[i][0] = noise(random);
        input[i][1] = noise(random);
    }
    while (state.KeepRunning())
        fftwf_execute(plan);
    state.counters["samples"] = {double(points), benchmark::Counter::kIsIterationInvariantRate};
    fftwf_destroy_plan(plan);
    fftwf_free(input);
    fftwf_free(output);
}

const bool registered = [] {
    for (const int points : {128, 300, 1024, 1200, 1536, 2048, 3072, 3240, 4096, 8192})
        benchmark::RegisterBenchmark(("fft/" + std::to_string(points) + "/fftw").c_str(), transform,
                                     points);
    return true;
}();

} // namespace
#endif
