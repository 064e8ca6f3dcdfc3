/* Works out, from the start of a text file, how it is laid out. */
#ifndef SOFTBIT_IO_NUMBERS_SURVEY_H
#define SOFTBIT_IO_NUMBERS_SURVEY_H

#include "io/numbers/form.h"
#include "io/numbers/scanner.h"

/* Sets the scanner's separator, and consumes nothing. Fails if the text is ambiguous. */
text_layout survey_text(scanner *text, const char *name, const text_form *form);

#endif
