#include "cli/program.h"
#include "io/output.h"

int main(int argc, char **argv) {
    (void)argc;
    outputs_prepare();
    const int status = run_program(&softbit_program, argv);
    outputs_commit();
    return status;
}
