#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "base/selection.h"
#include "cli/golden/array_files.h"
#include "io/report.h"

enum { MOST_SIZE = 400000, NEAREST_REACH = 2048, LARGEST_CODE = 20000 };

typedef struct {
    uint32_t size, blocks;
    const char *variant;
    double snr_db;
    bool list;
} vectors_settings;

#define SIZE(name, value, help)                                                                    \
    OPTION(vectors_settings, size, name, value, help, .min = 1, .max = MOST_SIZE)

static const option options[] = {
    SIZE("k", "K", "the block size"),
    SIZE("count", "N", "the same, for a kernel of symbols, values or problems"),
    OPTION(vectors_settings, blocks, "blocks", "N", "how many blocks", .min = 1, .max = 1e6),
    OPTION(vectors_settings, variant, "variant", "NAME", "one of those that --list shows"),
    OPTION(vectors_settings, variant, "modulation", "M", "the same"),
    OPTION(vectors_settings, variant, "rate", "RATE", "the same"),
    OPTION(vectors_settings, snr_db, "snr", "DB", "Es/N0 of the inputs", .min = -30, .max = 60,
           .no_default = true),
    OPTION(vectors_settings, list, "list", NULL, "print the kernels, and write nothing"),
    {0},
};

/* ---- Choosing ---- */

static phrase variants_of(const vector_recipe *recipe) {
    phrase list = {""};
    for (size_t i = 0; recipe->variants && recipe->variants[i]; i++)
        phrase_add(&list, "%s%s", i ? " " : "", recipe->variants[i]);
    return list;
}

static bool name_of_recipe(phrase *name, size_t index) {
    *name = (phrase){""};
    if (vector_recipe_at(index))
        phrase_add(name, "%s", vector_recipe_at(index)->kernel);
    return vector_recipe_at(index) != NULL;
}

static void list_recipes(const invocation *call) {
    const selection chosen = select_by_operand(call, name_of_recipe);
    if (call->common.json) {
        print_selection(&chosen, "kernels");
        return;
    }
    printf("%-22s %6s  %s\n", "kernel", "size", "variants, the default first");
    for (size_t i = 0; vector_recipe_at(i); i++) {
        const vector_recipe *recipe = vector_recipe_at(i);
        const phrase variants = variants_of(recipe);
        if (is_selected(&chosen, i))
            printf("%-22s %6" PRIu32 "  %s\n", recipe->kernel, recipe->sizes[0], variants.text);
    }
}

static const vector_recipe *choose_recipe(const invocation *call) {
    if (call->operand_count == 0)
        fail("KERNEL is missing; '%s --list' prints the names", call->title.text);
    for (size_t i = 0; vector_recipe_at(i); i++)
        if (same_name(vector_recipe_at(i)->kernel, call->operands[0]))
            return vector_recipe_at(i);
    fail("KERNEL: found '%s', expected a name that '%s --list' prints", call->operands[0],
         call->title.text);
}

static uint32_t choose_variant(const vector_recipe *recipe, const char *name) {
    for (uint32_t i = 0; name && recipe->variants && recipe->variants[i]; i++)
        if (same_name(recipe->variants[i], name))
            return i;
    const phrase variants = variants_of(recipe);
    if (name)
        fail("--variant: found '%s', but %s has %s%s", name, recipe->kernel,
             recipe->variants ? "only these: " : "none", variants.text);
    return 0;
}

static vector_settings settle(const invocation *call, const vector_recipe *recipe,
                              const vectors_settings *typed) {
    /* In the order of USES_*. */
    static const char *const optional[] = {"algorithm", "iterations", "snr", "metric-bits"};
    for (size_t i = 0; i < COUNT_OF(optional); i++)
        if (option_given(call, optional[i]) && !(recipe->uses >> i & 1))
            fail("--%s: does not apply to %s", optional[i], recipe->kernel);
    return (vector_settings){.size = typed->size ? typed->size : recipe->sizes[0],
                             .variant = choose_variant(recipe, typed->variant),
                             .iterations = call->common.iterations,
                             .algorithm = call->common.algorithm,
                             .metric_bits = call->common.metric_bits,
                             .snr_db = option_given(call, "snr") ? typed->snr_db : recipe->snr_db};
}

/* ---- Writing ---- */

typedef struct {
    const invocation *call;
    manifest contents; /* its blocks are those finished */
    array_writer writers[MOST_ARRAYS];
} folder;

static void write_array(vector_run *run, const vector_array *given) {
    folder *to = run->taker;
    size_t i = 0;
    while (i < to->contents.array_count && strcmp(to->contents.arrays[i].name, given->name) != 0)
        i++;
    if (i == MOST_ARRAYS)
        fail("%s: the recipe has more than %d arrays", given->name, MOST_ARRAYS);
    golden_array *array = &to->contents.arrays[i];
    if (i == to->contents.array_count) {
        *array = (golden_array){
            .unit = given->unit, .role = given->role, .type = given->type, .length = given->count};
        snprintf(array->name, sizeof array->name, "%s", given->name);
        to->writers[to->contents.array_count++] =
            array_writer_open(to->call, to->call->common.output, array);
    }
    if (given->count != array->length)
        fail("%s: the recipe changed its length from one block to the next", given->name);
    array->half_iterations += to->contents.blocks == 0;
    array_write(&to->writers[i], given->values);
}

static void ignore_array(vector_run *run, const vector_array *given) { (void)run, (void)given; }

static void add_nearest_size(phrase *to, const vector_run *failed, const vector_recipe *recipe,
                             int step) {
    vector_run run = {
        .backend = failed->backend, .settings = failed->settings, .take = ignore_array};
    for (int tries = 0; tries < NEAREST_REACH && run.settings.size + step > 0; tries++) {
        run.settings.size += step;
        run.status = SOFTBIT_OK;
        if (vector_run_block(&run, recipe)) {
            phrase_add(to, "%s%" PRIu32,
                       to->text[0] ? " and " : "; the nearest: ", run.settings.size);
            return;
        }
    }
}

static _Noreturn void explain_failure(const vector_run *run, const vector_recipe *recipe) {
    phrase nearest = {""};
    if (run->status == SOFTBIT_ERR_BLOCK_SIZE && run->settings.size < LARGEST_CODE) {
        add_nearest_size(&nearest, run, recipe, -1);
        add_nearest_size(&nearest, run, recipe, +1);
    }
    fail("%s, of size %" PRIu32 ": %s%s", recipe->kernel, run->settings.size,
         run->failure ? run->failure : softbit_status_message(run->status), nearest.text);
}

static json_t *describe(const invocation *call, const vector_recipe *recipe,
                        const vector_settings *settings) {
    json_t *used = json_pack("{sI sI ss*}", "seed", (json_int_t)call->common.seed, "size",
                             (json_int_t)settings->size, "variant",
                             recipe->variants ? recipe->variants[settings->variant] : NULL);
    if (recipe->uses & USES_ALGORITHM)
        json_object_set_new(used, "algorithm",
                            json_string(choice_name(algorithm_choices, (int)settings->algorithm)));
    if (recipe->uses & USES_ITERATIONS)
        json_object_set_new(used, "iterations", json_integer(settings->iterations));
    if (recipe->uses & USES_METRIC_BITS)
        json_object_set_new(used, "metric_bits", json_integer(settings->metric_bits));
    if (recipe->uses & USES_SNR)
        json_object_set_new(used, "snr_db", json_real(settings->snr_db));
    return json_pack("{ss ss so}", "kernel", recipe->kernel, "description", recipe->description,
                     "settings", used);
}

static void write_vectors(const invocation *call, const vector_recipe *recipe,
                          const vectors_settings *typed) {
    folder to = {.call = call};
    vector_run run = {.backend = call->backend,
                      .settings = settle(call, recipe, typed),
                      .random = {call->common.seed},
                      .wants_states = true,
                      .take = write_array,
                      .taker = &to};
    output_make_folder(call->common.output);
    for (; to.contents.blocks < typed->blocks; to.contents.blocks++)
        if (!vector_run_block(&run, recipe))
            explain_failure(&run, recipe);
    for (size_t i = 0; i < to.contents.array_count; i++)
        array_writer_finish(&to.writers[i], to.contents.blocks);

    json_t *root = manifest_as_json(&to.contents, describe(call, recipe, &run.settings));
    char *path = golden_path(call->common.output, MANIFEST_NAME, "");
    write_json(output_open(call, path), root);
    free(path);
    if (call->common.json)
        print_json(root);
    else
        json_decref(root);
}

static int run(invocation *call) {
    vectors_settings typed = {.blocks = 1};
    parse_arguments(call, GROUPS({options, &typed}));
    if (typed.list) {
        list_recipes(call);
        return EXIT_YES;
    }
    const vector_recipe *recipe = choose_recipe(call);
    if (!call->common.output || strcmp(call->common.output, "-") == 0)
        fail("-o FOLDER is missing: where to write the files");
    write_vectors(call, recipe, &typed);
    return EXIT_YES;
}

const command vectors_command = {
    .name = "vectors",
    .summary = "write golden vectors of a kernel, to test another implementation against",
    .details =
        "The folder of -o gets a manifest, and each array as raw binary, as .npy and as hex "
        "for Verilog's $readmemh: the inputs, the outputs and, for a turbo decoder, the state "
        "after each half-iteration.",
    .example = "softbit vectors lte-turbo-decode -o golden --k 1024 --iterations 4 --blocks 10\n"
               "softbit vectors demap -o golden --modulation 64qam --snr 15\n"
               "softbit vectors --list",
    .operands = "KERNEL",
    .max_operands = 1,
    .common = TAKES_OUTPUT | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_METRIC_BITS | TAKES_SEED |
              TAKES_ISA | TAKES_JSON,
    .run = run,
};
