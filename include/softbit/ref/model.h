/**
 * A bit-true model of your own decoder or demapper, from a file that describes its arithmetic. The
 * file's keys, the stages and every operation are defined in docs/hardware.md.
 */
#ifndef SOFTBIT_REF_MODEL_H
#define SOFTBIT_REF_MODEL_H

#include <softbit/ldpc.h>
#include <softbit/ref/qam.h>
#include <softbit/turbo.h>

SOFTBIT_BEGIN_DECLS

/** The room for a `message`: one line, which names the key at fault. It may always be NULL. */
#define SOFTBIT_REF_MESSAGE_BYTES 256

/** An arithmetic file, once read. It never changes, so threads may share it. */
typedef struct softbit_ref_hardware softbit_ref_hardware;

/**
 * @param text The file's JSON, ended by a zero byte.
 * @return SOFTBIT_ERR_ARITHMETIC_FILE for an unknown key, a bad value or widths that cannot work.
 */
SOFTBIT_API softbit_status softbit_ref_hardware_create(softbit_ref_hardware **hardware,
                                                       char *message, const char *text);
SOFTBIT_API void softbit_ref_hardware_destroy(softbit_ref_hardware *hardware);

/** A decoder of one code, or a demapper, in that arithmetic. It copies what it needs of both. */
typedef struct softbit_ref_model softbit_ref_model;

/** @return SOFTBIT_ERR_ARITHMETIC_CODE if the file has no such section, or it cannot serve. */
SOFTBIT_API softbit_status softbit_ref_model_create_turbo(softbit_ref_model **model, char *message,
                                                          const softbit_ref_hardware *hardware,
                                                          const softbit_turbo_code *code);
SOFTBIT_API softbit_status softbit_ref_model_create_ldpc(softbit_ref_model **model, char *message,
                                                         const softbit_ref_hardware *hardware,
                                                         const softbit_ldpc_code *code);
SOFTBIT_API softbit_status softbit_ref_model_create_demapper(
    softbit_ref_model **model, char *message, const softbit_ref_hardware *hardware,
    const softbit_constellation *constellation);
SOFTBIT_API void softbit_ref_model_destroy(softbit_ref_model *model);

/** The model decodes this many blocks in the time of one. */
#define SOFTBIT_REF_MODEL_BATCH 8

typedef struct softbit_ref_model_options {
    uint32_t size;
    uint32_t iterations; /**< The most to run. The default is the kernel's. */
    softbit_stop stop;   /**< Any rule that the kernel has. */
} softbit_ref_model_options;

/**
 * Decodes blocks that lie one after another in each array. It ends any block that was begun.
 *
 * @param bits    [blocks][(k + 7) / 8] The decisions.
 * @param soft    [blocks][k], or for LDPC [blocks][soft_bits]: the posteriors in nats; or NULL.
 * @param results [blocks] Or NULL. An LDPC iteration counts as two halves.
 * @param llr     [blocks][length] In nats, and positive for 0 whatever the hardware's sign.
 * @return SOFTBIT_ERR_ARITHMETIC_CODE, here and below, for a model of the wrong kind.
 */
SOFTBIT_API softbit_status softbit_ref_model_decode(softbit_ref_model *model, uint8_t *bits,
                                                    double *soft, softbit_turbo_result *results,
                                                    const double *llr, size_t blocks,
                                                    const softbit_ref_model_options *options);

/**
 * As softbit_ref_demap(), but the file chooses the algorithm. Its stages are "symbols" and "llr".
 *
 * @param llr [count m] Each word times its step: in nats, and positive for 0.
 */
SOFTBIT_API softbit_status softbit_ref_model_demap(softbit_ref_model *model, double *llr,
                                                   const softbit_cf64 *symbols, size_t count,
                                                   double noise_variance,
                                                   const softbit_ref_demap_options *options);

/* ---- One block, step by step ---- */

/** Starts afresh, on [length] LLRs in nats. */
SOFTBIT_API softbit_status softbit_ref_model_begin(softbit_ref_model *model, const double *llr);

/** Runs a turbo code's next half-iteration, or an LDPC code's next iteration. */
SOFTBIT_API softbit_status softbit_ref_model_step(softbit_ref_model *model);

/**
 * Runs a turbo code's first constituent decoder alone, on words of your own, as half-iteration 0.
 * Read its stages afterwards. `steps` is k, unless the code has an interleaved tail.
 *
 * @param systematic [steps] Channel words.
 * @param prior      [steps] Extrinsic words; or NULL for zeros.
 * @param parity     [steps][parities] Channel words.
 * @param tail       [memory][1 + parities] Channel words, each input first; or NULL for zeros.
 * @return SOFTBIT_ERR_RANGE for a word beyond its limits. SOFTBIT_ERR_ARITHMETIC_CODE for a model
 *         that leaves choices to a preset, since those depend on the whole block.
 */
SOFTBIT_API softbit_status softbit_ref_model_constituent(softbit_ref_model *model,
                                                         const int16_t *systematic,
                                                         const int16_t *prior,
                                                         const int16_t *parity,
                                                         const int16_t *tail);

/** Words as the hardware holds them, sign-extended. */
typedef struct softbit_ref_model_stage {
    const int16_t *words; /**< [count] The model's own memory, good until the next call on it. */
    size_t count;
    double step;          /**< Nats per unit; negative if a positive word means 1. */
    uint32_t bits;        /**< The width of a word. */
    uint32_t reserved[3]; /**< Set to 0. */
} softbit_ref_model_stage;

/**
 * A stage of the latest step. A turbo code's "alpha" and "beta" are [steps][states]: the metrics on
 * either side of each trellis step, which its posterior used. "posterior" and "extrinsic" are
 * [steps].
 *
 * @return SOFTBIT_ERR_STAGE for an unknown name, or for a stage that needs a step first.
 */
SOFTBIT_API softbit_status softbit_ref_model_read(softbit_ref_model *model,
                                                  softbit_ref_model_stage *stage, const char *name);

SOFTBIT_END_DECLS
#endif
