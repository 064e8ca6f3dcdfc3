/* Why a file or a code was refused, for the caller's `message`, which may be NULL. */
#ifndef SOFTBIT_REF_MODEL_MESSAGE_H
#define SOFTBIT_REF_MODEL_MESSAGE_H

#include <softbit/ref/model.h>

/* Adds to the message, as far as there is room. */
__attribute__((format(printf, 2, 3))) void softbit_ref_say(char *message, const char *format, ...);

#define BAD_FILE(...) (softbit_ref_say(__VA_ARGS__), SOFTBIT_ERR_ARITHMETIC_FILE)
#define BAD_CODE(...) (softbit_ref_say(__VA_ARGS__), SOFTBIT_ERR_ARITHMETIC_CODE)

static inline void start_message(char *message) {
    if (message)
        message[0] = 0;
}

/* A failure that has said nothing gets its status's own words. */
static inline softbit_status end_message(char *message, softbit_status status) {
    if (status != SOFTBIT_OK && message && !message[0])
        softbit_ref_say(message, "%s", softbit_status_message(status));
    return status;
}

#endif
