#include "bench/case.h"
#include "core/common.h"

/* Each file in cases/ defines a list, ended by {0}. */
extern const bench_case crc_cases[];
extern const bench_case llr_cases[];
extern const bench_case trellis_cases[];
extern const bench_case lte_channel_cases[];
extern const bench_case qam_cases[];
extern const bench_case lte_decoder_cases[];
extern const bench_case lte_encoder_cases[];
extern const bench_case sim_cases[];

static const bench_case *const lists[] = {
    crc_cases,         llr_cases, lte_channel_cases, lte_decoder_cases, lte_encoder_cases,
    crc_cases,         llr_cases, qam_cases,         lte_decoder_cases, lte_encoder_cases,
    trellis_cases,     crc_cases, llr_cases,         lte_channel_cases, lte_decoder_cases,
    lte_encoder_cases, crc_cases, llr_cases,         lte_decoder_cases, lte_encoder_cases,
    sim_cases,
};

const bench_case *bench_case_at(size_t index) {
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        for (const bench_case *entry = lists[i]; entry->kernel; entry++)
            if (index-- == 0)
                return entry;
    return NULL;
}

softbit_status bench_prepare(bench_run *run, const bench_case *which,
                             const softbit_backend *backend, bool reference) {
    *run = (bench_run){.backend = backend,
                       .isa = softbit_backend_isa(backend),
                       .reference = reference,
                       .parameter = which->parameter,
                       .random = {1}};
    TRY(which->prepare(run));
    return bench_call(run, which);
}
