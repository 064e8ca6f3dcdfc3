#include "cli/receive/fields.h"

#include <string.h>

#include "io/sigmf/paths.h"

static bool is_read(const char *key, const invocation *call, const radio_link *link,
                    const told_channel *told) {
    for (const bound_option *bound = call->options; bound < call->options + call->option_count;
         bound++)
        if (strcmp(field_key(bound->option->name).text, key) == 0)
            return bound->settings == told || link_part_of(link, bound->option) != LINK_FOREIGN;
    return strcmp(key, SIGMF_LINK_KEY) == 0;
}

void require_own_fields(const link_source *from, const radio_link *link, const told_channel *told,
                        const char *const *more) {
    const sigmf_reader *recording = from->recording;
    sigmf_get_choice(recording, &(int){0}, SIGMF_LINK_KEY,
                     (const choice[]){{link->kind->name, 0}, {0}});
    json_t *const objects[] = {recording->global, recording->selected};
    for (size_t i = 0; i < 2; i++) {
        const char *key;
        json_t *value;
        json_object_foreach(objects[i], key, value) {
            const char *const *other = more;
            while (*other && strcmp(*other, key) != 0)
                other++;
            if (strncmp(key, "softbit:", strlen("softbit:")) == 0 && !json_is_null(value) &&
                !*other && !is_read(key, from->call, link, told))
                fail("%s: %.60s: not a field of the %s link", recording->name, key,
                     link->kind->name);
        }
    }
}
