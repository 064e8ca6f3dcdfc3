#include "io/sample_source.h"

static sample_source of_recording(const char *name, sigmf_reader *recording) {
    return (sample_source){name, recording, .is_integer = recording->is_integer};
}

sample_source source_open(const char *path, sample_settings settings) {
    if (sigmf_is_named(path))
        return of_recording(path, sigmf_open(path));
    input *file = input_open(path);
    const char *name = file->name;
    if (sigmf_is_archive(file))
        return of_recording(name, sigmf_open_archive(file));
    sample_source from = {.name = name, .plain = sample_reader_on(file, settings)};
    from.is_integer = from.plain.numbers.type.kind != NUMBER_FLOAT;
    return from;
}

void source_close(sample_source *from) {
    if (from->recording)
        sigmf_close(from->recording);
    else
        sample_reader_close(&from->plain);
}

size_t source_read(sample_source *from, softbit_cf32 *samples, size_t most) {
    if (from->recording)
        return sigmf_read(from->recording, samples, most);
    size_t count = 0;
    for (size_t more = 1; more > 0 && count < most; count += more)
        more = samples_read(&from->plain, samples + count * from->plain.channels, most - count);
    return count;
}

size_t source_at_hand(sample_source *from, size_t most) {
    return from->recording ? most : samples_at_hand(&from->plain, most);
}
