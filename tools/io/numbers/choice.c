#include "io/numbers/choice.h"

#include <string.h>

#include "base/error.h"

enum { MOST_CHOICES = 8 };

static struct {
    const char *text;
    bool used;
} choices[MOST_CHOICES];
static size_t choice_count;

const char *choose_columns(void *no_field, const char *text) {
    (void)no_field;
    if (choice_count == MOST_CHOICES)
        return "fewer lists";
    choices[choice_count++].text = text;
    return NULL;
}

/* A list for this file comes before one for every file, and a later before an earlier. */
const char *chosen_columns(const char *name) {
    const char *path = strcmp(name, "standard input") == 0 ? "-" : name;
    const size_t length = strlen(path);
    for (size_t i = choice_count; i-- > 0;)
        if (strncmp(choices[i].text, path, length) == 0 && choices[i].text[length] == ':') {
            choices[i].used = true;
            return choices[i].text + length + 1;
        }
    for (size_t i = choice_count; i-- > 0;)
        if (!strchr(choices[i].text, ':')) {
            choices[i].used = true;
            return choices[i].text;
        }
    return NULL;
}

void require_columns_used(void) {
    for (size_t i = 0; i < choice_count; i++)
        if (!choices[i].used)
            fail("--columns: found '%s', expected one list for a text file that the command reads",
                 choices[i].text);
}
