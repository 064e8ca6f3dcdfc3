#include "base/names.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

size_t character_bytes(const char *start) {
    const unsigned char *text = (const unsigned char *)start;
    if (text[0] < 0x80)
        return !iscntrl(text[0]);
    const size_t bytes = text[0] < 0xE0 ? 2 : text[0] < 0xF0 ? 3 : 4;
    /* No overlong form, no surrogate, and nothing past U+10FFFF. */
    const int least = text[0] == 0xE0 ? 0xA0 : text[0] == 0xF0 ? 0x90 : 0x80;
    const int most = text[0] == 0xED ? 0x9F : text[0] == 0xF4 ? 0x8F : 0xBF;
    if (text[0] < 0xC2 || text[0] > 0xF4 || text[1] < least || text[1] > most)
        return 0;
    for (size_t i = 2; i < bytes; i++)
        if ((text[i] & 0xC0) != 0x80)
            return 0;
    const bool is_fffe_or_ffff = text[0] == 0xEF && text[1] == 0xBF && text[2] >= 0xBE;
    return is_fffe_or_ffff ? 0 : bytes;
}

void phrase_add(phrase *to, const char *format, ...) {
    const size_t used = strlen(to->text);
    va_list arguments;
    va_start(arguments, format);
    const int wanted = vsnprintf(to->text + used, sizeof to->text - used, format, arguments);
    va_end(arguments);
    if (wanted < 0 || used + (size_t)wanted < sizeof to->text)
        return;
    size_t last = sizeof to->text - 2; /* leave no part of a character */
    while (last > 0 && (to->text[last] & 0xC0) == 0x80)
        last--;
    if (character_bytes(to->text + last) == 0)
        to->text[last] = '\0';
}

static int lower(char c) { return tolower((unsigned char)c); }

/* In lower case, without separators, and with one spelling of -our and -ize. */
static phrase plain(const char *name) {
    phrase kept = {""};
    size_t length = 0;
    for (const char *c = name; *c && length < sizeof kept.text - 1; c++) {
        const bool u_of_our =
            c > name && lower(c[-1]) == 'o' && lower(*c) == 'u' && lower(c[1]) == 'r';
        if (!u_of_our && !(c > name && strchr("-_ ", *c)))
            kept.text[length++] = (char)(lower(*c) == 'z' ? 's' : lower(*c));
    }
    return kept;
}

/* The plain spelling, with a leading number moved to the end. */
static phrase canonical(const char *name) {
    const phrase spelt = plain(name);
    const size_t digits = strspn(spelt.text, "0123456789");
    phrase turned = {""};
    phrase_add(&turned, "%s%.*s", spelt.text + digits, (int)digits, spelt.text);
    return isalpha((unsigned char)turned.text[0]) ? turned : spelt;
}

bool same_name(const char *a, const char *b) {
    const phrase first = canonical(a), second = canonical(b);
    return strcmp(first.text, second.text) == 0;
}

bool name_contains(const char *name, const char *part) {
    const phrase whole = plain(name), wanted = plain(part);
    return strstr(whole.text, wanted.text) != NULL;
}

bool has_extension(const char *path, const char *extension) {
    const size_t length = strlen(path), wanted = strlen(extension);
    if (length < wanted)
        return false;
    for (size_t i = 0; i < wanted; i++)
        if (lower(path[length - wanted + i]) != lower(extension[i]))
            return false;
    return true;
}

const choice *choice_named(const choice *choices, const char *name) {
    for (; choices->name; choices++)
        if (same_name(choices->name, name))
            return choices;
    return NULL;
}

const char *choice_name(const choice *choices, int value) {
    for (; choices->name; choices++)
        if (choices->value == value)
            return choices->name;
    return NULL;
}

phrase choice_list(const choice *choices) {
    phrase list = {""};
    const char *held = NULL;
    for (const choice *entry = choices; entry->name; entry++) {
        if (choice_name(choices, entry->value) != entry->name)
            continue;
        if (held)
            phrase_add(&list, "%s%s", list.text[0] ? ", " : "", held);
        held = entry->name;
    }
    phrase_add(&list, "%s%s", list.text[0] ? " or " : "", held ? held : "");
    return list;
}
