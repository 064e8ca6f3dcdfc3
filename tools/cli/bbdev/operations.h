/* The operations that a DPDK test vector can describe, on the kernels. */
#ifndef SOFTBIT_CLI_BBDEV_OPERATIONS_H
#define SOFTBIT_CLI_BBDEV_OPERATIONS_H

#include "base/command.h"
#include "cli/bbdev/vector_file.h"

typedef struct {
    bool decodes;
    size_t code_blocks, bits, wrong_bits;
    size_t first_wrong;       /* among the bits compared */
    const char *wrong_status; /* how the decoder's verdict differs from the file's; or NULL */
    uint32_t iterations;      /* the most that a block needed */
} bbdev_outcome;

/* Each fails on a file that is malformed, or asks for what the kernels do not do. */
bbdev_outcome bbdev_turbo_encode(const bbdev_file *file, const invocation *call);
bbdev_outcome bbdev_turbo_decode(const bbdev_file *file, const invocation *call);
bbdev_outcome bbdev_ldpc_encode(const bbdev_file *file, const invocation *call);
bbdev_outcome bbdev_ldpc_decode(const bbdev_file *file, const invocation *call);
/* Whichever of those the file's op_type names. */
bbdev_outcome bbdev_run(const bbdev_file *file, const invocation *call);

static inline void compare_bit(bbdev_outcome *outcome, unsigned got, unsigned expected) {
    if (got != expected && outcome->wrong_bits++ == 0)
        outcome->first_wrong = outcome->bits;
    outcome->bits++;
}

static inline uint32_t bbdev_iterations(const bbdev_file *file, const invocation *call,
                                        uint32_t most) {
    const uint32_t allowed = bbdev_integer_or(file, "expected_iter_count", most, 0);
    return allowed && !option_given(call, "iterations") ? allowed : call->common.iterations;
}

#endif
