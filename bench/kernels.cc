// The registry of cases under Google Benchmark, each as KERNEL/CASE/ISA.
#include <benchmark/benchmark.h>
#include <softbit/core.h>

#include <string>

extern "C" {
#include "bench/case.h"
}

namespace {

bool failed = false;

void time_case(benchmark::State &state, const bench_case *which, const softbit_backend *backend,
               bool reference) {
    bench_run run;
    softbit_status status = bench_prepare(&run, which, backend, reference);
    while (status == SOFTBIT_OK && state.KeepRunning())
        status = bench_call(&run, which);
    const bool intact = pool_release(&run.buffers);
    if (status != SOFTBIT_OK || !intact) {
        state.SkipWithError(intact ? softbit_status_message(status) : "it wrote outside a buffer");
        failed = true;
        return;
    }
    state.counters[which->unit] = {run.items, benchmark::Counter::kIsIterationInvariantRate};
}

void register_case(const bench_case *which, const softbit_backend *backend, bool reference) {
    const std::string name = std::string(which->kernel) + "/" + which->name + "/" +
                             (reference ? "ref" : softbit_isa_name(softbit_backend_isa(backend)));
    benchmark::RegisterBenchmark(name.c_str(), time_case, which, backend, reference);
}

void register_cases() {
    for (size_t i = 0; const bench_case *which = bench_case_at(i); i++) {
        const softbit_backend *backend;
        if (which->reference_call && softbit_backend_get(&backend, SOFTBIT_ISA_AUTO) == SOFTBIT_OK)
            register_case(which, backend, true);
        for (int isa = SOFTBIT_ISA_PORTABLE; softbit_isa_name(softbit_isa(isa)); isa++)
            if (softbit_backend_get(&backend, softbit_isa(isa)) == SOFTBIT_OK)
                register_case(which, backend, false);
    }
}

} // namespace

int main(int argc, char **argv) {
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv))
        return 2;
    register_cases();
    const size_t matched = benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return failed || matched == 0;
}
