/* Runs the turbo operation that a DPDK test vector describes, on the kernels. */
#ifndef SOFTBIT_CLI_BBDEV_OPERATIONS_H
#define SOFTBIT_CLI_BBDEV_OPERATIONS_H

#include "base/command.h"
#include "cli/bbdev/vector_file.h"

typedef struct {
    bool decodes;
    size_t code_blocks, bits, wrong_bits;
    size_t first_wrong;  /* among the bits compared */
    uint32_t iterations; /* the most that a block needed */
} bbdev_outcome;

/* Fails on a file that is malformed, or asks for what the kernels do not do. */
bbdev_outcome bbdev_run(const bbdev_file *file, const invocation *call);

#endif
