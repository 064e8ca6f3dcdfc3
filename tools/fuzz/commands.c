/* Metadata, manifests, results files and command-line values, through the commands that read them.
 * The first byte picks a command line, the second is spare, and the rest is the file or the value.
 * No path is ever taken from it. */
#include <string.h>

#include "base/common.h"
#include "cli/program.h"
#include "fuzz/sandbox.h"

/* The input is the file that starts the line; or after "value", it replaces the word "@". */
static const char *const lines[] = {
    "r.sigmf-meta decode r.sigmf-meta -o out --iterations 1 --json",
    "r.sigmf-meta decode r.sigmf-meta -o out --iterations 1 --annotation 0",
    "r.sigmf-meta demap r.sigmf-meta -o out",
    /* A frame's size is fixed here, since a large one takes minutes to set up. */
    "r.sigmf-meta receive coloured-noise r.sigmf-meta -o out --iterations 1 --k 24 --json",
    "r.sigmf-meta receive joint-source r.sigmf-meta -o out --iterations 1 --json",
    "r.sigmf-meta receive space-time r.sigmf-meta -o out --iterations 1 --vectors 32 --json",
    "r.sigmf-meta receive rotated-dfe r.sigmf-meta -o out --iterations 1 --k 46 --json",
    "r.sigmf-meta receive doa r.sigmf-meta -o out --iterations 1 --snapshots 48 --json",
    "taps.txt sim uncoded --k 40 --ebn0 1 --noise-filter taps.txt",
    "r.sigmf demap r.sigmf -o out --modulation qpsk",
    "manifest.json compare . soft.bin",
    "results.json plot results.json -o out",
    "results.json sim uncoded --k 200 --modulation 16qam --ebn0 8,12 -o results.json",
    "value @",
    "value cpu @",
    "value conform --list -- @",
    "value conform --list --seed @",
    "value vectors --list --snr @",
    "value decode r.cf32 -o out --modulation qpsk --tbs 16 --iterations 1 --rv @",
    "value decode r.cf32 -o out --modulation qpsk --tbs 16 --iterations 1 --c-init @",
    "value demap r.cf32 -o out --noise-variance 1 --modulation @",
    "value turbo-encode m -o out --code custom --k 32 --polynomials @",
    "value turbo-encode m -o out --code custom --k 32 --polynomials 7,5 --puncturing @",
    "value turbo-encode m -o o --code custom --k 32 --polynomials 7,5 --interleaver s-random:@",
    "value conv-encode m -o out --k 32 --generators @",
    "value conv-encode m -o out --k 32 --generators 7,5 --puncturing @",
    "value conv-decode soft.bin -o out --format f32 --generators 7,5 --stream --puncturing @",
    "value conv-decode soft.bin -o out --format f32 --k 18 --generators 7,5 --crc-masks @",
    "table.txt ldpc-encode m -o out --table table.txt --lifting 4",
    "value ldpc-encode m -o out --graph 2 --lifting @",
    "value sim coloured-noise --k 16 --snr 0 --iterations 1 --noise @",
    "value sim joint-source --k 40 --ebn0 5 --iterations 1 --source-code @",
    "value sim turbo --k 40 --ebn0 1 --iterations 1 --rate @",
    "value sim turbo --k 40 --iterations 1 --replay 0 --ebn0 @",
    "speeds.json bench --from speeds.json --baseline speeds.json --plot out",
    "value decode r.cf32 -o out --standard nr --modulation qpsk --tbs 24 --code-rate @",
    "value decode r.cf32 -o out --standard nr --channel uci --modulation qpsk --tbs @",
    "a.json vectors lte-turbo-decode -o out --k 40 --iterations 1 --arithmetic a.json",
    "a.json sim ldpc --k 20 --ebn0 1 --iterations 2 --replay 0 --arithmetic a.json",
    "curves.csv plot curves.csv -o out",
    "iq cell-search iq --sample-rate 2e6 --sample-format cf32 --max-offset 0 --plot out",
};

static void run_line(const void *arguments) { run_program(&softbit_program, (char **)arguments); }

static void write_fixed_files(void) {
    static bool written;
    if (written)
        return;
    float symbols[2 * 120];
    rng random = {1};
    for (size_t i = 0; i < COUNT_OF(symbols); i++)
        symbols[i] = rng_below(&random, 2) ? 0.7F : -0.7F;
    sandbox_write("r.sigmf-data", symbols, sizeof symbols);
    sandbox_write("r.cf32", symbols, sizeof symbols);
    sandbox_write("soft.bin", symbols, 160);
    sandbox_write("m", symbols, 4);
    written = true;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count) {
    if (count < 2)
        return 0;
    write_fixed_files();
    phrase line = {""}, value = {""};
    phrase_add(&line, "%s", lines[bytes[0] % COUNT_OF(lines)]);
    char *words[32] = {0}; /* the first stands for the program's name */
    size_t word_count = 0;
    for (char *word = strtok(line.text, " "); word; word = strtok(NULL, " ")) {
        const char *at = strchr(word, '@');
        if (at)
            phrase_add(&value, "%.*s%.*s", (int)(at - word), word, (int)count - 2, bytes + 2);
        words[word_count++] = at ? value.text : word;
    }
    if (word_count > 2 && strcmp(words[1], "sim") == 0) {
        words[word_count++] = (char *)"--max-frames=3";
        words[word_count++] = (char *)"--threads=1"; /* an exit can be caught only on this one */
    }
    if (word_count == 2 && (same_name(value.text, "bench") || same_name(value.text, "conform")))
        return 0; /* they would run */
    if (words[0] && strcmp(words[0], "value") != 0)
        sandbox_write(words[0], bytes + 2, count - 2);
    sandbox_run(run_line, words);
    return 0;
}
