#include <stdlib.h>
#include <string.h>

#include "io/report.h"
#include "io/sigmf/json.h"
#include "io/sigmf/paths.h"
#include "io/sigmf/sigmf.h"

static output *open_with(const invocation *call, const char *name, const char *extension) {
    char *path = sigmf_path_with(name, extension);
    output *file = output_open(call, path);
    free(path);
    return file;
}

output *sigmf_create(const invocation *call, const char *name, uint32_t channels, json_t *fields) {
    if (strcmp(name, "-") == 0 || !*sigmf_file_name(name) || sigmf_archive_length(name) > 0)
        fail("%s: a recording is written as two files, expected a NAME for NAME" SIGMF_META
             " and NAME" SIGMF_DATA,
             name);
    const char *version = json_object_get(fields, SIGMF_LINK_KEY) ? SIGMF_EXTENSION_VERSION
                                                                  : SIGMF_FIRST_EXTENSION_VERSION;
    json_t *global =
        json_pack("{ss ss ss s[{ss ss sb}]}", "core:datatype", "cf32_le", "core:version", "1.2.0",
                  "core:recorder", "softbit", "core:extensions", "name", "softbit", "version",
                  version, "optional", true);
    if (channels > 1)
        json_object_set_new(global, "core:num_channels", json_integer(channels));
    if (fields)
        json_object_update(global, fields);
    json_decref(fields);
    json_t *metadata = json_pack("{so s[{si}] s[]}", "global", global, "captures",
                                 "core:sample_start", 0, "annotations");
    const size_t bytes = json_dumpb(metadata, NULL, 0, JSON_INDENT(2));
    if (bytes >= SIGMF_MOST_METADATA_BYTES)
        fail("%s: its gains and tables need %zu bytes of metadata, expected under %d", name, bytes,
             SIGMF_MOST_METADATA_BYTES);
    write_json(open_with(call, name, SIGMF_META), metadata);
    json_decref(metadata);
    return open_with(call, name, SIGMF_DATA);
}

void sigmf_write(output *data, const softbit_cf32 *samples, size_t count) {
    output_write(data, samples, count * sizeof *samples);
}
