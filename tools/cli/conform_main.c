/* `softbit conform` on its own, for a board that has only a C library. */
#include "base/command.h"

extern const command conform_command;

int main(int argc, char **argv) {
    (void)argc;
    command alone = conform_command;
    alone.name = "softbit-conform";
    alone.example = "softbit-conform llr --seed 7";
    return run_program(&alone, argv);
}
