#include "sim/recording.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/sigmf/paths.h"
#include "sim/parameters.h"

/* All that describes the frame, and those of the receiver's options that were typed. */
static void add_options(json_t *fields, const radio_link *link) {
    const invocation *call = link->source.call;
    json_t *parameters = sim_parameters(call, NULL, NULL);
    for (const bound_option *bound = call->options; bound < call->options + call->option_count;
         bound++) {
        const link_part part = link_part_of(link, bound->option);
        const phrase key = field_key(bound->option->name);
        json_t *value = json_object_get(parameters, strchr(key.text, ':') + 1);
        if (part == LINK_FOREIGN || (part == LINK_OF_RECEIVER && !bound->given) ||
            is_table_option(bound->option) || json_is_null(value))
            continue;
        if (strcmp(bound->option->name, "modulation") == 0) {
            const choice *chosen = choice_named(bound->option->choices, json_string_value(value));
            json_string_set(value, softbit_modulation_name((softbit_modulation)chosen->value));
        }
        json_object_set(fields, key.text, value);
    }
    json_decref(parameters);
}

static void add_table(json_t *fields, link_table table) {
    json_object_set_new(fields, field_key(table.name).text, table_as_json(table));
}

void sim_save_recording(const radio_link *link, const char *name, sim_recording frame) {
    const invocation *call = link->source.call;
    const frame_layout *layout = &link->layout;
    json_t *fields = json_pack("{ss}", SIGMF_LINK_KEY, link->kind->name);
    add_options(fields, link);
    if (!isnan(frame.noise_variance))
        json_object_set_new(fields, "softbit:noise_variance", json_real(frame.noise_variance));
    const char *key;
    json_t *value;
    json_object_foreach(frame.fields, key, value) {
        if (json_is_null(value))
            json_object_del(fields, key);
        else
            json_object_set(fields, key, value);
    }
    json_decref(frame.fields);
    for (size_t i = 0; i < link->source.table_count; i++)
        add_table(fields, link->source.tables[i]);
    if (frame.gains && layout->pilots == 0)
        add_table(fields, (link_table){"channel-gains", NULL, frame.gains, layout_gains(layout)});

    output *data = sigmf_create(call, name, (uint32_t)layout->channels, fields);
    sigmf_write(data, frame.samples, layout_instants(layout) * layout->channels);
    char *path = sigmf_path_with(name, ".bits");
    output_write(output_open(call, path), frame.bits, bytes_for_bits(link->k));
    free(path);
}
