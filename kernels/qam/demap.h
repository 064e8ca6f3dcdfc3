/* The two ways to serve a call of a public demapper. */
#ifndef SOFTBIT_QAM_DEMAP_H
#define SOFTBIT_QAM_DEMAP_H

#include "qam/lines.h"

enum { BUFFERED_LLRS = 768 };

/* A call's buffers. The public functions have them on the stack; an object may lend its own. */
typedef struct {
    _Alignas(64) float values[2 * CHUNK], weights[2 * CHUNK];
    union {
        float gains[2 * CHUNK];
        softbit_llr from_floats[BUFFERED_LLRS];
    };
    softbit_llr from_lines[BUFFERED_LLRS], mended[GROUP * 2 * MOST_LINE_BITS];
    union {
        softbit_cf32 cf32[GROUP];
        softbit_ci16 ci16[GROUP];
    } padded;
} demap_scratch;

typedef struct {
    const softbit_backend *backend;
    demap_scratch *scratch;
    softbit_llr *llr; /* this, or `narrow`, is NULL */
    int8_t *narrow;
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
void softbit_deliver_llrs(const demap_job *job, const softbit_llr *buffer, size_t first,
                          size_t count);

/* Checks and completes a job, of which all before `options` is set, and does it. */
softbit_status softbit_demap_job(demap_job *job, size_t count,
                                 const softbit_constellation *constellation,
                                 const softbit_demap_options *options);

softbit_status softbit_demap_in_floats(const demap_job *job, size_t count);
softbit_status softbit_demap_by_lines(const demap_job *job, size_t count, const line_plan *plan);

#endif
