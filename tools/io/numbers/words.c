#include "io/numbers/words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"

enum { MOST_WORDS = 64, LONGEST_NAME = 3 /* words */ };

/*   letters  rxi2m      from "Rx_I2 (m)"
 *   starts   0 2345     with `count` 4 and `outside` 3 */
typedef struct {
    phrase letters;
    size_t starts[MOST_WORDS + 1];
    size_t count, outside; /* all the words, and those before a bracket */
} word_list;

static bool is_in_word(unsigned char c) { return isalnum(c) || c > '~'; }

static bool starts_word(unsigned char before, unsigned char c) {
    return !is_in_word(before) || !isdigit(before) != !isdigit(c) ||
           (islower(before) && isupper(c));
}

static word_list words_of(const char *heading) {
    word_list words = {.letters = {""}};
    const size_t bracket = strcspn(heading, "([");
    size_t length = 0;
    for (size_t i = 0; heading[i] && length + 1 < sizeof words.letters.text; i++) {
        const unsigned char c = (unsigned char)heading[i];
        if (!is_in_word(c))
            continue;
        if (words.count < MOST_WORDS && starts_word(i ? (unsigned char)heading[i - 1] : ' ', c)) {
            words.starts[words.count++] = length;
            words.outside += i < bracket;
        }
        words.letters.text[length++] = (char)tolower(c);
    }
    words.starts[words.count] = length;
    return words;
}

static bool find_name(size_t *rank, const char *names, const char *letters, size_t length) {
    for (*rank = 0; names && *names;) {
        const size_t name_length = strcspn(names, "|>* ");
        if (name_length == length && memcmp(names, letters, length) == 0)
            return true;
        names += name_length;
        *rank += *names == '>';
        names += *names != '\0';
    }
    return false;
}

/* How many words from `first` make the longest name; 0 if none do. */
static size_t name_at(size_t *rank, const word_list *words, size_t first, const char *names) {
    const size_t start = words->starts[first];
    size_t span = min_size(LONGEST_NAME, words->count - first);
    while (span > 0 && !find_name(rank, names, words->letters.text + start,
                                  words->starts[first + span] - start))
        span--;
    return span;
}

word_match match_words(const char *heading, const char *names) {
    const word_list words = words_of(heading);
    word_match best = {.rest = {""}};
    for (size_t i = 0, span, rank; i < words.count; i += max_size(span, 1)) {
        span = name_at(&rank, &words, i, names);
        if (span == 0) {
            phrase_add(&best.rest, "%.*s ", (int)(words.starts[i + 1] - words.starts[i]),
                       words.letters.text + words.starts[i]);
        } else if (best.count++ == 0 || (rank < best.rank && !best.whole)) {
            best.rank = rank;
            best.place = i;
            best.whole = i == 0 && span >= words.outside;
        }
    }
    return best;
}

bool has_word(const char *heading, const char *names) {
    return match_words(heading, names).count > 0;
}

size_t count_words(const char *heading) { return words_of(heading).outside; }

bool is_next_in_series(const char *first, const char *second) {
    size_t at = 0;
    while (first[at] && first[at] == second[at])
        at++;
    while (at > 0 && isdigit((unsigned char)first[at - 1]))
        at--;
    if (!isdigit((unsigned char)first[at]) || !isdigit((unsigned char)second[at]))
        return false;
    char *first_end, *second_end;
    return strtoull(first + at, &first_end, 10) + 1 == strtoull(second + at, &second_end, 10) &&
           strcmp(first_end, second_end) == 0;
}
