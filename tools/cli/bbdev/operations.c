#include "cli/bbdev/operations.h"

bbdev_outcome bbdev_run(const bbdev_file *file, const invocation *call) {
    if (bbdev_is(file, "op_type", "RTE_BBDEV_OP_LDPC_DEC"))
        return bbdev_ldpc_decode(file, call);
    if (bbdev_text(file, "expected_status") && !bbdev_is(file, "expected_status", "OK"))
        fail("%s: only vectors whose expected_status is OK are supported", file->name);
    if (bbdev_is(file, "op_type", "RTE_BBDEV_OP_LDPC_ENC"))
        return bbdev_ldpc_encode(file, call);
    if (bbdev_is(file, "op_type", "RTE_BBDEV_OP_TURBO_DEC"))
        return bbdev_turbo_decode(file, call);
    if (!bbdev_is(file, "op_type", "RTE_BBDEV_OP_TURBO_ENC"))
        fail("%s: expected op_type to be RTE_BBDEV_OP_TURBO_DEC, RTE_BBDEV_OP_TURBO_ENC, "
             "RTE_BBDEV_OP_LDPC_DEC or RTE_BBDEV_OP_LDPC_ENC",
             file->name);
    return bbdev_turbo_encode(file, call);
}
