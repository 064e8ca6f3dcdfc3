/** How a turbo decoder iterates, and what it reports: the same for every code. */
#ifndef SOFTBIT_ITERATION_H
#define SOFTBIT_ITERATION_H

#include <softbit/core.h>

#define SOFTBIT_TURBO_MAX_ITERATIONS 1000

/**
 * When to stop early. A turbo decoder tests the rule after each half-iteration. It never holds
 * while a posterior LLR is 0: otherwise silence would pass, as the all-zero block.
 */
typedef enum softbit_stop {
    SOFTBIT_STOP_NEVER = 0,
    SOFTBIT_STOP_CRC24A = 1,    /**< The K bits end in their CRC24A. */
    SOFTBIT_STOP_CRC24B = 2,    /**< The K bits end in their CRC24B. */
    SOFTBIT_STOP_AGREEMENT = 3, /**< Three half-iterations in a row decide the same bits. */
    SOFTBIT_STOP_PARITY = 4,    /**< For LDPC codes alone: every parity check holds. */
    SOFTBIT_STOP_CRC16 = 5,     /**< For LDPC codes alone: the bits end in their CRC16. */
} softbit_stop;

typedef struct softbit_turbo_options {
    uint32_t size;
    softbit_algorithm algorithm; /**< Default SOFTBIT_SCALED. */
    uint32_t iterations;         /**< The most to run, both decoders each. Default 8. */
    softbit_stop stop;           /**< Default SOFTBIT_STOP_NEVER. */
    /** For SOFTBIT_SCALED, a constant extrinsic scale, 1..32767. By default the scale rises
     *  from one half-iteration to the next, which halves the frame errors of a constant 0.75. */
    uint32_t scale_q15;
} softbit_turbo_options;

typedef struct softbit_turbo_result {
    uint32_t iterations;      /**< Iterations begun. */
    uint32_t half_iterations; /**< Constituent decoders run. */
    /** The smallest magnitude of a posterior LLR. Near 0, do not trust the block. */
    softbit_llr weakest_llr;
    bool stopped;         /**< The stop rule holds. */
    uint32_t reserved[3]; /**< Set to 0. */
} softbit_turbo_result;

#endif
