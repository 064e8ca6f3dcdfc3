#include "ref/model/message.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void softbit_ref_say(char *message, const char *format, ...) {
    if (!message)
        return;
    const size_t used = strlen(message);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message + used, SOFTBIT_REF_MESSAGE_BYTES - used, format, arguments);
    va_end(arguments);
}
