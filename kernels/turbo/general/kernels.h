#ifndef SOFTBIT_TURBO_GENERAL_KERNELS_H
#define SOFTBIT_TURBO_GENERAL_KERNELS_H

#include "core/object.h"
#include "simd/dispatch.h"
#include "spec/trellis/rsc_code.h"
#include "spec/turbo/code.h"

typedef struct turbo_workspace turbo_workspace;
typedef struct turbo_pass turbo_pass;

/* One constituent decoder's forward-backward pass. */
typedef void turbo_pass_function(const turbo_pass *pass);

/* Each gives the pass that it has compiled for a code, or NULL. */
typedef struct {
    turbo_pass_function *(*pass_for)(rsc_code code);
} turbo_small_passes, turbo_ccsds_passes;
SIMD_DECLARE(turbo_small_passes);
SIMD_DECLARE(turbo_ccsds_passes);

typedef struct {
    turbo_pass_function *pass;
} turbo_tabled_pass;
SIMD_DECLARE(turbo_tabled_pass);

typedef struct {
    /* Returns NULL while the arena counts. */
    turbo_workspace *(*lay_out)(arena *memory, const turbo_code *code, uint32_t metric_bits,
                                turbo_pass_function *const passes[2], bool tabled);
    /* Checks the interleaver, and makes the tables. */
    softbit_status (*prepare)(turbo_workspace *work, const turbo_code *code);
} turbo_setup_kernels;
SIMD_DECLARE(turbo_setup_kernels);

typedef struct {
    void (*begin)(turbo_workspace *work, const softbit_llr *llr, bool logmap);
    void (*update)(turbo_workspace *work, const softbit_llr *llr);
    void (*step)(turbo_workspace *work, unsigned which, int16_t scale_q15);
    /* Returns the smallest magnitude of a posterior. `soft` may be NULL. */
    softbit_llr (*decide)(turbo_workspace *work, uint8_t *bits, softbit_llr *soft);
    void (*read_codeword)(turbo_workspace *work, softbit_llr *posterior, softbit_llr *extrinsic);
    void (*read_extrinsic)(turbo_workspace *work, softbit_llr *extrinsic, unsigned which);
    void (*write_extrinsic)(turbo_workspace *work, const softbit_llr *extrinsic, unsigned which);
} turbo_decoder_kernels;
SIMD_DECLARE(turbo_decoder_kernels);

object_builder softbit_turbo_encoder_build, softbit_turbo_decoder_build;

#endif
