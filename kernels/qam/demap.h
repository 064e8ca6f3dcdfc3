/* The two ways to serve a call of a public demapper. */
#ifndef SOFTBIT_QAM_DEMAP_H
#define SOFTBIT_QAM_DEMAP_H

#include <string.h>

#include "core/llr_kernels.h"
#include "qam/lines.h"

typedef struct {
    const softbit_backend *backend;
    demap_scratch *scratch;
    demap_output to;
    samples symbols;
    float noise_variance;
    softbit_demap_options options;
    alphabet alphabet;
} demap_job;

/* Of BPSK and QPSK no bit bears on another, so priors and the algorithm make no difference. */
static inline bool needs_search(const demap_job *job) {
    return job->alphabet.bits > 2 &&
           (job->options.priors || job->options.algorithm == SOFTBIT_LOGMAP);
}

/* Symbols whose LLRs fit the buffer that serves int8, and a last group that is not whole. */
static inline size_t buffered_symbols(const demap_job *job) {
    return BUFFERED_LLRS / GROUP / (size_t)job->alphabet.bits * GROUP;
}

/* Copies the LLRs of `count` symbols, from `first` on, to the job's output. */
static inline void deliver_llrs(const demap_job *job, const softbit_llr *buffer, size_t first,
                                size_t count) {
    const size_t bits = job->alphabet.bits;
    if (job->to.narrow)
        SIMD_PICK(llr_int8_kernels, job->backend)
            ->to_int8(job->to.narrow + first * bits, buffer, count * bits);
    else
        memcpy(job->to.llr + first * bits, buffer, count * bits * sizeof *buffer);
}

softbit_status softbit_demap_in_floats(const demap_job *job, size_t count);
softbit_status softbit_demap_by_lines(const demap_job *job, size_t count, const line_plan *plan);

#endif
