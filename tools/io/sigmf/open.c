/* Finding a recording's metadata and dataset. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/sigmf/metadata.h"
#include "io/sigmf/paths.h"
#include "io/sigmf/stream.h"

static bool is_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

static bool has_file_with(const char *path, const char *extension) {
    char *other = sigmf_path_with(path, extension);
    const bool found = is_file(other);
    free(other);
    return found;
}

bool sigmf_is_named(const char *path) {
    if (has_extension(path, SIGMF_META) || has_extension(path, SIGMF_DATA) ||
        has_extension(path, SIGMF_COLLECTION) || sigmf_archive_length(path) > 0)
        return true;
    return strcmp(path, "-") != 0 && !is_file(path) &&
           (has_file_with(path, SIGMF_META) || has_file_with(path, ".sigmf"));
}

bool sigmf_is_archive(input *file) {
    enum { MAGIC_AT = 257, MAGIC_BYTES = 5 };
    const uint8_t *bytes;
    return input_peek(file, &bytes, MAGIC_AT + MAGIC_BYTES) >= MAGIC_AT + MAGIC_BYTES &&
           memcmp(bytes + MAGIC_AT, "ustar", MAGIC_BYTES) == 0;
}

static sigmf_reader *new_reader(void) {
    sigmf_reader *from = ALLOCATE(sigmf_reader, 1);
    from->stream = ALLOCATE(sigmf_stream, 1);
    return from;
}

/* For a recording whose dataset is absent. Beside one, core:metadata_only means nothing. */
static void refuse_metadata_only(const sigmf_reader *from) {
    if (json_is_true(json_object_get(from->global, "core:metadata_only")))
        fail("%s: found core:metadata_only and no dataset, expected a recording with samples",
             from->name);
}

/* For free(). */
static char *dataset_path(const sigmf_reader *from, const char *metadata_path) {
    const char *name = sigmf_text(from, "core:dataset");
    if (!name)
        return sigmf_path_with(metadata_path, SIGMF_DATA);
    if (!name[0] || strchr(name, '/') || strcmp(name, "-") == 0)
        sigmf_refuse(from, "core:dataset", json_object_get(from->global, "core:dataset"),
                     "the name of a file in the metadata's own directory");
    return sigmf_path_beside(metadata_path, name);
}

static sigmf_reader *open_pair(const char *path) {
    sigmf_reader *from = new_reader();
    sigmf_stream *stream = from->stream;
    from->name = stream->metadata_name = sigmf_path_with(
        path, has_extension(path, SIGMF_COLLECTION) ? SIGMF_COLLECTION : SIGMF_META);
    input *metadata = input_open(from->name);
    size_t length;
    char *text = (char *)input_read_all(metadata, &length, SIGMF_MOST_METADATA_BYTES);
    input_close(metadata);
    sigmf_parse(from, text, length);
    free(text);

    stream->data_name = dataset_path(from, from->name);
    if (!is_file(stream->data_name))
        refuse_metadata_only(from);
    stream->file = input_open(stream->data_name);
    sigmf_start_stream(from);
    return from;
}

/* `wanted` is any of its names, with or without its directories; NULL stands for every one. */
static bool is_wanted_metadata(const char *member, const char *wanted) {
    /* macOS stores a file's attributes in a twin named "._NAME". */
    if (!has_extension(member, SIGMF_META) || strncmp(sigmf_file_name(member), "._", 2) == 0)
        return false;
    if (!wanted)
        return true;
    char *name = sigmf_path_with(wanted, SIGMF_META);
    const bool same = strcmp(member, name) == 0 || strcmp(sigmf_file_name(member), name) == 0;
    free(name);
    return same;
}

static void parse_member(sigmf_reader *from, const char *member) {
    sigmf_stream *stream = from->stream;
    from->name = stream->metadata_name = sigmf_path_within(stream->file->name, member);
    char *text = ALLOCATE(char, SIGMF_MOST_METADATA_BYTES + 2);
    sigmf_parse(from, text,
                archive_reader_read(stream->archive, text, SIGMF_MOST_METADATA_BYTES + 1));
    free(text);
}

static sigmf_reader *open_in_archive(input *file, const char *wanted) {
    sigmf_reader *from = new_reader();
    sigmf_stream *stream = from->stream;
    stream->file = file;
    stream->archive = archive_reader_open(file);
    char *dataset = NULL;
    for (const char *member; (member = archive_reader_next(stream->archive));) {
        if (!is_wanted_metadata(member, wanted))
            continue;
        if (dataset)
            fail("%s: found several recordings, expected one of them by name, such as %s or %s:%s",
                 file->name, from->name, file->name, member);
        parse_member(from, member);
        dataset = dataset_path(from, member);
    }
    if (!dataset)
        fail("%s: found no recording%s%s, expected a " SIGMF_META " file in the archive",
             file->name, wanted ? " named " : "", wanted ? wanted : "");
    stream->data_name = sigmf_path_within(file->name, dataset);
    if (!archive_reader_find(stream->archive, dataset)) {
        refuse_metadata_only(from);
        fail("%s: is missing from the archive", stream->data_name);
    }
    free(dataset);
    sigmf_start_stream(from);
    return from;
}

sigmf_reader *sigmf_open_archive(input *file) { return open_in_archive(file, NULL); }

sigmf_reader *sigmf_open(const char *path) {
    const size_t length = sigmf_archive_length(path);
    if (length == 0 && (has_file_with(path, SIGMF_META) || !has_file_with(path, ".sigmf") ||
                        has_extension(path, SIGMF_META) || has_extension(path, SIGMF_DATA)))
        return open_pair(path);
    char *name = length > 0 ? memcpy(ALLOCATE(char, length + 1), path, length)
                            : sigmf_path_with(path, ".sigmf");
    sigmf_reader *from =
        open_in_archive(input_open(name), length > 0 && path[length] ? path + length + 1 : NULL);
    from->stream->archive_name = name;
    return from;
}

void sigmf_close(sigmf_reader *from) {
    sigmf_stream *stream = from->stream;
    if (stream->archive)
        archive_reader_close(stream->archive);
    input_close(stream->file);
    free(stream->archive_name);
    free(stream->metadata_name);
    free(stream->data_name);
    free(stream);
    json_decref(from->metadata);
    free(from);
}
