#include <string.h>

#include "qam/demap.h"

static samples samples_from(samples all, size_t first) {
    return all.ci16 ? (samples){.ci16 = all.ci16 + first} : (samples){.cf32 = all.cf32 + first};
}

/* Only the outliers are replaced, so that no symbol's LLRs depend on its neighbours. */
static softbit_status mend_group(demap_job job, softbit_llr *llr, samples symbols,
                                 const int16_t *outliers) {
    softbit_llr *right = job.scratch->mended;
    job.to = (demap_output){.llr = right};
    job.symbols = symbols;
    job.options.priors = NULL;
    TRY(softbit_demap_in_floats(&job, GROUP));
    const size_t bits = job.alphabet.bits;
    for (size_t i = 0; i < GROUP; i++)
        if (outliers[2 * i] || outliers[2 * i + 1])
            memcpy(llr + i * bits, right + i * bits, bits * sizeof *llr);
    return SOFTBIT_OK;
}

static softbit_status demap_groups(const demap_job *job, softbit_llr *llr, samples symbols,
                                   size_t count, const line_plan *plan) {
    const line_kernel kernel = *SIMD_PICK(line_kernel, job->backend);
    const size_t bits = job->alphabet.bits;
    for (size_t done = 0; done < count; done += GROUP) {
        int16_t outliers[2 * GROUP];
        done +=
            kernel(llr + done * bits, outliers, samples_from(symbols, done), count - done, plan);
        if (done < count)
            TRY(mend_group(*job, llr + done * bits, samples_from(symbols, done), outliers));
    }
    return SOFTBIT_OK;
}

static softbit_status demap_part_of_group(const demap_job *job, softbit_llr *llr, samples symbols,
                                          size_t count, const line_plan *plan) {
    demap_scratch *own = job->scratch;
    memset(&own->padded, 0, sizeof own->padded);
    if (symbols.ci16)
        symbols.ci16 = memcpy(own->padded.ci16, symbols.ci16, count * sizeof *symbols.ci16);
    else
        symbols.cf32 = memcpy(own->padded.cf32, symbols.cf32, count * sizeof *symbols.cf32);
    return demap_groups(job, llr, symbols, GROUP, plan);
}

softbit_status softbit_demap_by_lines(const demap_job *job, size_t count, const line_plan *plan) {
    const size_t whole = count - count % GROUP, most = buffered_symbols(job);
    softbit_llr *buffer = job->scratch->from_lines;
    if (!job->to.narrow)
        TRY(demap_groups(job, job->to.llr, job->symbols, whole, plan));
    for (size_t first = 0; job->to.narrow && first < whole; first += most) {
        const size_t length = min_size(most, whole - first);
        TRY(demap_groups(job, buffer, samples_from(job->symbols, first), length, plan));
        deliver_llrs(job, buffer, first, length);
    }
    if (whole < count) {
        TRY(demap_part_of_group(job, buffer, samples_from(job->symbols, whole), count - whole,
                                plan));
        deliver_llrs(job, buffer, whole, count - whole);
    }
    return SOFTBIT_OK;
}
