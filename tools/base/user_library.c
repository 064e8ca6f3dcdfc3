#include "base/user_library.h"

#include <errno.h>
#include <string.h>

#include "base/error.h"
#include "base/replace.h"

static const char *library_path;

void user_library_load(const char *path) {
    char resolved[PATH_BYTES]; /* or the loader would search its own folders for a bare name */
    file_identity identity;
    if (!system_resolve(resolved, path) || !system_identify_path(&identity, resolved))
        fail("%s: %s", path, strerror(errno));
    void *library = system_load_module(resolved);
    if (!library)
        fail("%s: cannot be loaded as a shared library: %s", path, system_library_error());
    bool any = false;
    for (replaceable *each = replaceables; each->name; each++)
        any |= system_find_own_function(&each->own, library, each->name);
    if (!any)
        fail("%s: found none of softbit's functions, expected it to export one, such as "
             "softbit_crc, with C linkage",
             path);
    library_path = path;
}

void user_library_watch(void) {
    for (replaceable *each = replaceables; each->name; each++)
        each->called = false;
    replacing = WATCH_BUILT_IN;
}

/* The library's _init, if it makes an object that this function takes. */
static const replaceable *foreign_init(const replaceable *function) {
    for (const replaceable *each = replaceables; each->name; each++) {
        const char *found = each->own ? strstr(function->inits, each->name) : NULL;
        if (found && found[strlen(each->name)] == ' ')
            return each;
    }
    return NULL;
}

/* A long list ends in "...". */
static void add_name(phrase *list, const char *separator, const char *name) {
    enum { MOST_CHARACTERS = 300 };
    if (!strstr(list->text, "..."))
        phrase_add(list, "%s%s", list->text[0] ? separator : "",
                   strlen(list->text) < MOST_CHARACTERS ? name : "...");
}

phrase user_library_verdict(const char *subject) {
    replacing = CALL_BUILT_IN;
    phrase names = {""};
    for (const replaceable *each = replaceables; each->name; each++)
        if (each->called && each->own)
            add_name(&names, " ", each->name);
    for (const replaceable *each = replaceables; names.text[0] && each->name; each++) {
        const replaceable *init = each->called && !each->own ? foreign_init(each) : NULL;
        if (init) {
            notice("%s is left out: %s has %s, but not %s", subject, library_path, init->name,
                   each->name);
            return (phrase){""};
        }
    }
    for (replaceable *each = replaceables; each->name; each++)
        each->reached |= each->called && each->own;
    return names;
}

void user_library_use(bool use) { replacing = use ? CALL_OWN : CALL_BUILT_IN; }

void user_library_require_use(const char *what, bool everything) {
    phrase missed = {""};
    bool any = false;
    for (const replaceable *each = replaceables; each->name; each++) {
        any |= each->reached;
        if (each->own && !each->reached)
            add_name(&missed, ", ", each->name);
    }
    if (!any)
        fail("%s: found no %s to run among those chosen, expected one that calls %s", library_path,
             what, missed.text);
    if (everything && missed.text[0])
        notice("%s: no %s has called %s", library_path, what, missed.text);
}
