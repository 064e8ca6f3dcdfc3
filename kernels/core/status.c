#include <softbit/core.h>

typedef struct {
    const char *name, *message;
} description;

#define STATUS(status, message)                                                                    \
    case status:                                                                                   \
        return (description) { #status, message }

/* A switch with no default, so that the compiler reports a status without a message. */
static description describe(softbit_status status) {
    switch (status) {
        STATUS(SOFTBIT_OK, "success");

        STATUS(SOFTBIT_ERR_NULL, "a required pointer is NULL");
        STATUS(SOFTBIT_ERR_RANGE, "an argument is outside its stated range");
        STATUS(SOFTBIT_ERR_CONFIG_SIZE,
               "a configuration's size field is not its sizeof, or it needs a newer library");
        STATUS(SOFTBIT_ERR_MEMORY, "not enough memory");
        STATUS(SOFTBIT_ERR_ISA, "this CPU or this build lacks the instruction set");
        STATUS(SOFTBIT_ERR_TOO_LARGE, "a size is past the stated limit, or the object's own");
        STATUS(SOFTBIT_ERR_NAN, "an input value is NaN");
        STATUS(SOFTBIT_ERR_ALGORITHM, "the algorithm is unknown");

        /* Trellises */

        /* Turbo codes */
        STATUS(SOFTBIT_ERR_BLOCK_SIZE, "the code has no block of this size");

        /* Modulation */
        STATUS(SOFTBIT_ERR_NOISE_VARIANCE, "a noise variance is negative or NaN");

        /* MMSE */

        /* The LTE transport channel */
    }
    return (description){"SOFTBIT_ERR_UNKNOWN", "unknown status"};
}

const char *softbit_status_name(softbit_status status) { return describe(status).name; }

const char *softbit_status_message(softbit_status status) { return describe(status).message; }

const char *softbit_version(void) { return SOFTBIT_VERSION; }
