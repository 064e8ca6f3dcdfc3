/* Every reader of data files. The first byte picks the reader, the second its settings and the
 * file's extension, and the rest is the file. */
#include <math.h>

#include "base/common.h"
#include "cli/bbdev/operations.h"
#include "cli/golden/hex.h"
#include "fuzz/sandbox.h"
#include "io/bit_file.h"
#include "io/llr_file.h"
#include "io/sample_file.h"
#include "io/table_file.h"

enum { MOST = 256 };

typedef struct {
    const char *path;
    unsigned choice;
    invocation call;
} reading;

static void read_llrs(const void *argument) {
    const reading *task = argument;
    const llr_settings settings = {(llr_format)(task->choice % (LLR_UNPACKED + 1)),
                                   (llr_sign)(task->choice / 8 % 2), task->choice / 16 % 2};
    const size_t length = task->choice / 32 ? 3 : 1;
    llr_reader from = llr_reader_open(&task->call, task->path, settings);
    softbit_llr llr[3 * 5];
    double nats[3 * 7];
    for (size_t blocks;
         llr_read(&from, llr, length, 5) && (blocks = llr_read_nats(&from, nats, length, 7));)
        for (size_t i = 0; i < blocks * length; i++)
            MUST(fabs(nats[i]) <= 4096);
    llr_reader_close(&from);
}

static void read_bits(const void *argument) {
    const reading *task = argument;
    const bit_packing packing = (bit_packing)(task->choice % 3);
    size_t count = 0;
    if (task->choice / 4 % 2) {
        free(bits_read_all(task->path, packing, &count, MOST));
        MUST(count > 0 && count <= MOST);
        return;
    }
    bit_reader from = bit_reader_open(task->path, packing);
    for (uint8_t bits[2 * 3]; bits_read(&from, bits, 10, 3);)
        count++;
    MUST(count > 0);
    bit_reader_close(&from);
}

static void read_samples(const void *argument) {
    const reading *task = argument;
    const sample_settings settings = {(sample_format)(task->choice % 8 % (SAMPLES_CU8 + 1)),
                                      task->choice / 8 % 4, task->choice / 32,
                                      task->choice % 5 == 4};
    sample_reader from = sample_reader_open(task->path, settings);
    size_t count;
    softbit_cf32 *samples = samples_read_all(&from, &count, MOST);
    for (size_t i = 0; i < count * from.channels; i++)
        MUST(isfinite(samples[i].re) && isfinite(samples[i].im));
    free(samples);
    sample_reader_close(&from);
}

static void read_points(const void *argument) {
    const reading *task = argument;
    softbit_cf32 points[MOST];
    for (size_t i = 0; i < MOST; i++)
        points[i].re = NAN;
    const size_t count =
        (task->choice % 2 ? read_constellation : read_positions)(points, MOST, task->path);
    MUST(count > 0 && count <= MOST);
    for (size_t i = 0; i < count; i++)
        MUST(isfinite(points[i].re) && isfinite(points[i].im));
}

static void read_order(const void *argument) {
    size_t count;
    uint32_t *order = read_permutation(&count, MOST, ((const reading *)argument)->path);
    bool seen[MOST] = {0};
    for (size_t i = 0; i < count; i++) {
        MUST(count <= MOST && order[i] < count && !seen[order[i]]);
        seen[order[i]] = true;
    }
    free(order);
}

static void read_hex(const void *argument) {
    const reading *task = argument;
    const bool floats = task->choice / 32;
    hex_reader from = {.file = input_open(task->path),
                       .type = floats ? TYPE_FLOAT32 : TYPE_INT16,
                       .bits = floats ? 32 : 1 + (int)task->choice};
    from.binary = seems_binary_words(from.file, task->choice % 9);
    if (from.binary && !floats && task->choice % 2)
        from.bits = 0;
    for (double number; hex_read(&from, &number, 1);)
        MUST(floats || !(fabs(number) > ldexp(1, from.bits - 1)));
    input_close(from.file);
}

static void read_bbdev(const void *argument) {
    const reading *task = argument;
    bbdev_file file = bbdev_open(task->path);
    const bbdev_outcome outcome = bbdev_run(&file, &task->call);
    MUST(outcome.wrong_bits <= outcome.bits);
    bbdev_close(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count) {
    static void (*const readers[])(const void *) = {
        read_llrs, read_bits, read_samples, read_points, read_order, read_hex, read_bbdev};
    static const char *const paths[] = {"in", "in.dat", "in.csv", "in.npy"};
    static const softbit_backend *backend;
    if (count < 2)
        return 0;
    backend = backend ? backend : require_backend(SOFTBIT_ISA_AUTO);
    const reading task = {
        paths[bytes[1] / 64], bytes[1] % 64, {.common = common_defaults, .backend = backend}};
    sandbox_write(task.path, bytes + 2, count - 2);
    sandbox_run(readers[bytes[0] % COUNT_OF(readers)], &task);
    return 0;
}
