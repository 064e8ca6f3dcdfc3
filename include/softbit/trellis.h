/**
 * Soft-in soft-out (BCJR) decoding of any trellis that is given at run time.
 *
 * A cost is -ln P in the unit of an LLR. At each step, a branch costs the sum of
 * - the LLRs of those of its input bits and code bits that are 1,
 * - its constant `cost`,
 * - the one that it names of the caller's metrics for that step, if the trellis has any.
 *
 * <softbit/convolutional.h> makes a trellis from polynomials.
 */
#ifndef SOFTBIT_TRELLIS_H
#define SOFTBIT_TRELLIS_H

#include <softbit/core.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_TRELLIS_MAX_STATES 256
#define SOFTBIT_TRELLIS_MAX_BRANCHES 4096 /**< Also the most metrics per step. */
#define SOFTBIT_TRELLIS_MAX_BITS 8        /**< Input bits per step; and code bits per step. */
#define SOFTBIT_TRELLIS_MAX_COST 768      /**< The largest magnitude of a branch's `cost`. */
#define SOFTBIT_TRELLIS_MAX_STEPS (1 << 24)
/** The start or end cost of a state in which no path starts or ends. */
#define SOFTBIT_COST_IMPOSSIBLE INT16_MAX

typedef struct softbit_branch {
    uint16_t from, to;
    uint8_t input;   /**< Bit i, counted from the lowest, is the step's input bit i. */
    uint8_t code;    /**< Likewise, its code bits. */
    int16_t cost;    /**< The same at every step. */
    uint16_t metric; /**< Which of the caller's metrics it costs. */
} softbit_branch;

/**
 * Branches may come in any order, any number per state, and in parallel. States that no path from
 * state 0 reaches take no part. Every other state needs a branch that leaves it.
 *
 * Two kinds have faster kernels, given one input bit and no metrics: a convolutional code's shift
 * register, where state s leads to 2s and 2s + 1 modulo `states`; and the product of any machine
 * and an 8-state code with at most two code bits, in which the code's state is the number modulo 8.
 */
typedef struct softbit_trellis {
    uint32_t size;
    uint32_t states;
    uint32_t branch_count;
    uint32_t input_bits;   /**< Per step: at least 1. */
    uint32_t code_bits;    /**< Per step; may be 0. */
    uint32_t metric_count; /**< The caller's metrics per step; may be 0. */
    const softbit_branch *branches;
} softbit_trellis;

/** Where the paths of a block start and end. */
typedef enum softbit_ends {
    SOFTBIT_TERMINATED = 0,  /**< From state 0 to state 0. */
    SOFTBIT_TRUNCATED = 1,   /**< From state 0 to any state. */
    SOFTBIT_TAIL_BITING = 2, /**< From any state to the same state. */
    /** From any state to any state. Only the Viterbi decoder takes it; encoders start from 0. */
    SOFTBIT_UNKNOWN_START = 3,
} softbit_ends;

typedef struct softbit_siso softbit_siso;

/**
 * A block is cut into windows, which are decoded side by side. Each finds the metrics at its edges
 * by a warm-up over its neighbours' steps, around the ends if the block is tail-biting.
 */
typedef struct softbit_siso_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t max_steps; /**< The longest block. Default SOFTBIT_TRELLIS_MAX_STEPS. */
    /** Steps per window, rounded up to a multiple of 8. Memory grows with it. The default suits
     *  the trellis and each call's steps and blocks, whatever the instruction set. */
    uint32_t window;
    uint32_t warm_up; /**< Steps, rounded likewise. Default 16 + 8 log2(states). */
} softbit_siso_config;

/* A window's steps, and the default warm-up. A kernel holds the rows of one window and both its
 * warm-ups. */
#define SOFTBIT_SISO_WINDOW_(steps, longest) SOFTBIT_MIN_(SOFTBIT_ROUND_UP_(steps, 8), longest)
#define SOFTBIT_SISO_WARM_UP_(states)                                                              \
    (16 + 8 * (size_t)(((states) > 1) + ((states) > 2) + ((states) > 4) + ((states) > 8) +         \
                       ((states) > 16) + ((states) > 32) + ((states) > 64) + ((states) > 128)))
#define SOFTBIT_SISO_STRUCT_ SOFTBIT_STRUCT_(30, 72)
/* With a window in each lane, a vector for each value of a row, each output of a step, and each
 * state of a step; 4 steps' costs of branches and of labels; and a stage of 128. Tables take 32
 * bytes for a state and 46 for a branch. */
#define SOFTBIT_SISO_BY_WINDOW_(states, branches, bits, metrics, window)                           \
    (SOFTBIT_VECTORS_(((window) + 2 * SOFTBIT_SISO_WARM_UP_(states)) * ((bits) + (metrics)) +      \
                      (window) * (bits) + ((window) + 6) * ((states) + 1) + 4 * ((branches) + 1) + \
                      4 * SOFTBIT_MIN_(branches, (size_t)1 << (bits)) + 128) +                     \
     32 * (size_t)(states) + 46 * (size_t)(branches) + SOFTBIT_SISO_STRUCT_ +                      \
     SOFTBIT_PADDING_(12))
/* With 8 states in each part of a vector, each of 1 or 2 ways has a table of costs for every 3 bits
 * of a row, the row's LLRs 8 to a vector, the outputs, and the state metrics. Then come a stage,
 * and for each bundle of 8 branches a vector and two tables of 96 bytes. */
#define SOFTBIT_SISO_BY_STATE_(octets, bits, ways, bundles, window, warm_up)                       \
    (SOFTBIT_VECTORS_(((window) + 2 * (warm_up)) *                                                 \
                          ((ways)*8 * SOFTBIT_DIVIDE_UP_(bits, 3) + ((ways) + 1) * (bits)) / 8 +   \
                      (ways) * ((window) * (bits) + ((window) + 3) * (octets)) + (bundles)) +      \
     2 * 96 * (size_t)(bundles) + SOFTBIT_SISO_STRUCT_ + SOFTBIT_PADDING_(8))
#define SOFTBIT_SISO_IN_BUTTERFLIES_(states, bits, steps, warm_up)                                 \
    SOFTBIT_SISO_BY_STATE_((size_t)(states) / 8, bits, (size_t)((states) <= 32 ? 2 : 1),           \
                           (size_t)(states) / 4,                                                   \
                           SOFTBIT_SISO_WINDOW_(steps, (states) <= 64 ? 512 : 256), warm_up)
/* More states may get a shorter window or fewer ways, and so need less. A bound for any number up
 * to `states` also tries the last number before that change. */
#define SOFTBIT_SISO_UP_TO_(LAYOUT, states, change, ...)                                           \
    SOFTBIT_MAX_(LAYOUT(states, __VA_ARGS__), LAYOUT(SOFTBIT_MIN_(states, change), __VA_ARGS__))
/* A product also has links of 48 bytes, both ways: one for at least 4 branches, or for an octet. */
#define SOFTBIT_SISO_IN_PRODUCT_(states, branches, bits, steps)                                    \
    (SOFTBIT_SISO_BY_STATE_(SOFTBIT_DIVIDE_UP_(states, 8), bits, 2, 2,                             \
                            SOFTBIT_SISO_WINDOW_(steps, (states) <= 64 ? 512 : 256),               \
                            SOFTBIT_SISO_WARM_UP_(states)) +                                       \
     2 * 48 * ((branches) / 4 + SOFTBIT_DIVIDE_UP_(states, 8)))
#define SOFTBIT_SISO_ANY_(states, branches, bits, metrics, steps)                                  \
    SOFTBIT_SISO_BY_WINDOW_(states, branches, bits, metrics,                                       \
                            SOFTBIT_SISO_WINDOW_(steps, (states) <= 16 ? 384 : 192))

/**
 * At least what `_size` asks for, for any trellis that is no larger in any argument, with the
 * default window and warm-up. `bits` counts input and code bits together. It allows for a cost on
 * each branch, and no term grows past 512 steps.
 */
#define SOFTBIT_SISO_BYTES(states, branch_count, bits, metric_count, max_steps)                    \
    SOFTBIT_OBJECT_(SOFTBIT_MAX_(SOFTBIT_SISO_UP_TO_(SOFTBIT_SISO_ANY_, states, 16, branch_count,  \
                                                     bits, metric_count, max_steps),               \
                                 (states) < 16                                                     \
                                     ? 0                                                           \
                                     : SOFTBIT_SISO_UP_TO_(SOFTBIT_SISO_IN_PRODUCT_, states, 64,   \
                                                           branch_count, bits, max_steps)))
/** For just this many states: in neither regular shape of docs/trellis.md, and in each. */
#define SOFTBIT_SISO_IRREGULAR_BYTES(states, branch_count, bits, metric_count, max_steps)          \
    SOFTBIT_OBJECT_(SOFTBIT_SISO_ANY_(states, branch_count, bits, metric_count, max_steps))
#define SOFTBIT_SISO_BUTTERFLY_BYTES(states, bits, max_steps)                                      \
    SOFTBIT_OBJECT_(                                                                               \
        SOFTBIT_SISO_IN_BUTTERFLIES_(states, bits, max_steps, SOFTBIT_SISO_WARM_UP_(states)))
#define SOFTBIT_SISO_PRODUCT_BYTES(states, branch_count, bits, max_steps)                          \
    SOFTBIT_OBJECT_(SOFTBIT_SISO_IN_PRODUCT_(states, branch_count, bits, max_steps))

/** The decoder keeps no pointer into `trellis`. An inconsistent one is refused by name. */
SOFTBIT_API softbit_status softbit_siso_size(size_t *bytes, const softbit_trellis *trellis,
                                             const softbit_siso_config *config);
SOFTBIT_API softbit_status softbit_siso_init(softbit_siso **siso, void *memory, size_t bytes,
                                             const softbit_trellis *trellis,
                                             const softbit_siso_config *config);
SOFTBIT_API softbit_status softbit_siso_create(softbit_siso **siso, const softbit_trellis *trellis,
                                               const softbit_siso_config *config);
SOFTBIT_API void softbit_siso_destroy(softbit_siso *siso);

/** What is known of a batch of blocks. Any array may be NULL, which stands for zeros. */
typedef struct softbit_siso_input {
    uint32_t size;
    softbit_ends ends;
    const softbit_llr *input_llr; /**< [blocks][steps][input_bits] The priors. */
    const softbit_llr *code_llr;  /**< [blocks][steps][code_bits] */
    const int16_t *metrics;       /**< [blocks][steps][metric_count] */
    /** [blocks][states] The costs of starting and of ending in each state, from 0 up; or NULL for
     *  what `ends` says. Not for tail-biting blocks. */
    const int16_t *start_costs, *end_costs;
} softbit_siso_input;

typedef enum softbit_soft_output {
    SOFTBIT_EXTRINSIC = 0, /**< A bit's posterior LLR, less the LLR given for that same bit. */
    SOFTBIT_POSTERIOR = 1,
} softbit_soft_output;

typedef struct softbit_siso_options {
    uint32_t size;
    softbit_algorithm algorithm; /**< Default SOFTBIT_SCALED. */
    softbit_soft_output output;  /**< Default SOFTBIT_EXTRINSIC. */
    uint32_t scale_q15; /**< What SOFTBIT_SCALED multiplies extrinsics by, 1..32767. Default 3/4. */
} softbit_siso_options;

/**
 * Decodes a batch of blocks of one length. The outcome does not depend on earlier calls.
 *
 * @param input_soft [blocks][steps][input_bits] Output, or NULL. It must overlap no input.
 * @param code_soft  [blocks][steps][code_bits] Likewise.
 * @param steps      Tail steps included.
 * @return SOFTBIT_ERR_TOO_LARGE above `max_steps`.
 *
 * @par Numerics
 * Log-MAP works in sixteenths of a nat, and needs true LLRs. Max-Log works in the input's unit; if
 * the trellis has neither costs nor metrics and no edge costs are given, a block whose code LLRs
 * are large is first shifted down, and its output shifted back. In working units, an LLR is limited
 * to 3072 / (input_bits + code_bits), and a metric to 3072. Path metrics saturate, and a state that
 * falls 16000 behind the best is dropped, so nothing overflows. A bit that the trellis makes
 * certain gets an LLR of thousands. docs/trellis.md defines every step.
 */
SOFTBIT_API softbit_status softbit_siso_decode(softbit_siso *siso, softbit_llr *input_soft,
                                               softbit_llr *code_soft,
                                               const softbit_siso_input *input, size_t steps,
                                               size_t blocks, const softbit_siso_options *options);

SOFTBIT_END_DECLS
#endif
