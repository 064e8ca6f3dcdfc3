#include "cli/program.h"
#include "io/numbers/choice.h"
#include "io/output.h"

int main(int argc, char **argv) {
    (void)argc;
    outputs_prepare();
    const int status = run_program(&softbit_program, argv);
    require_columns_used();
    outputs_commit();
    return status;
}
