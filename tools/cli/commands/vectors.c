#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "base/selection.h"
#include "cli/golden/array_files.h"
#include "cli/golden/traces.h"
#include "io/report.h"

enum { MOST_SIZE = 400000, NEAREST_REACH = 2048, LARGEST_CODE = 20000 };

typedef struct {
    uint32_t size, blocks;
    const char *variant;
    double snr_db;
    bool list;
    trace_settings trace;
} vectors_settings;

#define SIZE(name, value, help)                                                                    \
    OPTION(vectors_settings, size, name, value, help, .min = 1, .max = MOST_SIZE)

static const option options[] = {
    SIZE("k", "K", "the block size"),
    SIZE("count", "N", "the same, for a kernel of symbols, values or problems"),
    OPTION(vectors_settings, blocks, "blocks", "N",
           "how many blocks (default: 1, or all of --input or --directed)", .min = 1, .max = 1e6,
           .no_default = true),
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
    const char *path;
    bool by_iteration;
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
        *array = (golden_array){.unit = given->unit,
                                .role = given->role,
                                .type = given->type,
                                .length = given->count,
                                .by_iteration = to->by_iteration,
                                .bits = given->bits,
                                .states = given->states};
        snprintf(array->name, sizeof array->name, "%s", given->name);
        to->writers[to->contents.array_count++] = array_writer_open(to->call, to->path, array);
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
    if (call->arithmetic)
        json_object_set(used, "arithmetic", call->arithmetic->json);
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

static vector_run start_run(const invocation *call, vector_settings settings, folder *to) {
    return (vector_run){.backend = call->backend,
                        .settings = settings,
                        .random = {call->common.seed},
                        .wants_states = true,
                        .take = write_array,
                        .taker = to};
}

static void write_block(folder *to, vector_run *run, const vector_recipe *recipe) {
    if (!vector_run_block(run, recipe))
        explain_failure(run, recipe);
    to->contents.blocks++;
}

/* Returns the manifest. */
static json_t *finish_folder(const folder *to, json_t *about) {
    for (size_t i = 0; i < to->contents.array_count; i++)
        array_writer_finish(&to->writers[i], to->contents.blocks);
    json_t *root = manifest_as_json(&to->contents, about);
    char *path = golden_path(to->path, MANIFEST_NAME, "");
    write_json(output_open(to->call, path), root);
    free(path);
    return root;
}

static json_t *write_vectors(const invocation *call, const vector_recipe *recipe,
                             const vectors_settings *typed) {
    folder to = {.call = call, .path = call->common.output};
    vector_run run = start_run(call, settle(call, recipe, typed), &to);
    output_make_folder(to.path);
    while (to.contents.blocks < typed->blocks)
        write_block(&to, &run, recipe);
    return finish_folder(&to, describe(call, recipe, &run.settings));
}

/* ---- From the model of a hardware ---- */

static void refuse_options(const invocation *call, const option *list, const char *expected) {
    for (; list->name; list++)
        if (option_given(call, list->name))
            fail("--%s: expected it only with %s", list->name, expected);
}

static void check_trace_options(const invocation *call, const vectors_settings *typed,
                                trace_kind kind) {
    const trace_settings *trace = &typed->trace;
    const bool corners = trace->directed && trace->directed != DIRECTED_SIZES;
    if (trace->input && trace->directed)
        fail("--directed: expected either it or --input");
    if (call->common.words && !trace->input)
        fail("--words: expected --input with it");
    if (kind == TRACE_DEMAPPER && (option_given(call, "format") || option_given(call, "llr-sign")))
        fail("--format and --llr-sign: demap reads symbols, so expected --sample-format");
    if (kind != TRACE_DEMAPPER && option_given(call, "sample-format"))
        fail("--sample-format: a decoder reads LLRs, so expected --format");
    if (option_given(call, "snr") && (trace->input || corners) && kind != TRACE_DEMAPPER)
        fail("--snr: these inputs have no noise added, so expected none");
    if (trace->directed == DIRECTED_SIZES &&
        (kind == TRACE_DEMAPPER || trace->ldpc.table || trace->ldpc.fillers))
        fail("--directed: sizes are those of a standard's code, with no fillers");
    if (kind == TRACE_LDPC && (typed->size || typed->variant))
        fail("ldpc-decode: its model takes --graph or --table, and --lifting, in place of --k and "
             "--variant");
}

static json_t *describe_trace(const tracer *model) {
    const trace_settings *trace = &model->settings;
    vector_recipe recipe = model->recipe;
    recipe.uses &= ~(unsigned)(USES_ALGORITHM | USES_METRIC_BITS);
    if (model->kind != TRACE_DEMAPPER &&
        (trace->input || (trace->directed && trace->directed != DIRECTED_SIZES)))
        recipe.uses &= ~(unsigned)USES_SNR;
    json_t *about = describe(model->call, &recipe, &model->run.settings);
    json_t *used = json_object_get(about, "settings");
    const softbit_ldpc_code *code = &model->ldpc.code;
    if (model->kind == TRACE_LDPC)
        json_object_update_new(used,
                               json_pack("{ss sI sI sI}", "code", ldpc_code_name(code), "lifting",
                                         (json_int_t)code->lifting, "rows",
                                         (json_int_t)((model->ldpc.soft_bits -
                                                       model->ldpc.message_bits - code->fillers) /
                                                      code->lifting),
                                         "fillers", (json_int_t)code->fillers));
    if (trace->input)
        json_object_set_new(used, "input", json_path(trace->input));
    if (trace->directed)
        json_object_set_new(used, "directed",
                            json_string(choice_name(directed_choices, (int)trace->directed)));
    return about;
}

static json_t *write_trace(const invocation *call, const vector_recipe *recipe,
                           const vectors_settings *typed, const char *path) {
    folder to = {.call = call, .path = path};
    tracer model;
    tracer_open(&model, call, recipe, &typed->trace,
                start_run(call, settle(call, recipe, typed), &to));
    to.by_iteration = model.kind == TRACE_LDPC;
    output_make_folder(path);
    while (to.contents.blocks < typed->blocks && (!typed->trace.input || tracer_read(&model)))
        write_block(&to, &model.run, &model.recipe);
    if (option_given(call, "blocks") && to.contents.blocks < typed->blocks)
        fail("%s: found %" PRIu64 " blocks, expected the %" PRIu32 " of --blocks",
             typed->trace.input, to.contents.blocks, typed->blocks);
    json_t *root = finish_folder(&to, describe_trace(&model));
    tracer_close(&model);
    return root;
}

/* The largest size goes first, so that whatever is wrong with the options shows before any folder
 * is written. Each is then put in place, since too many files would be open otherwise. */
static json_t *write_every_size(const invocation *call, const vector_recipe *recipe,
                                vectors_settings typed, trace_kind kind) {
    uint32_t *size = kind == TRACE_LDPC ? &typed.trace.ldpc.lifting : &typed.size;
    const uint32_t largest = *size                ? *size
                             : kind == TRACE_LDPC ? SOFTBIT_LDPC_NR_MAX_LIFTING
                                                  : recipe->sizes[0];
    json_t *folders = json_array();
    output_make_folder(call->common.output);
    for (uint32_t next = largest; next > 0;) {
        phrase name = {""};
        phrase_add(&name, "%c%" PRIu32, kind == TRACE_LDPC ? 'z' : 'k', *size = next);
        char *path = golden_path(call->common.output, name.text, "");
        json_decref(write_trace(call, recipe, &typed, path));
        outputs_commit();
        free(path);
        json_array_insert_new(folders, json_array_size(folders) - (next != largest),
                              json_string(name.text));
        next = trace_size_after(recipe, next == largest ? 0 : next);
        next = next < largest ? next : 0;
    }
    return json_pack("{ss so}", "kernel", recipe->kernel, "folders", folders);
}

static json_t *write_traces(invocation *call, const vector_recipe *recipe, vectors_settings typed) {
    const trace_kind kind = trace_prepare(call, recipe);
    check_trace_options(call, &typed, kind);
    if (typed.trace.directed == DIRECTED_SIZES)
        return write_every_size(call, recipe, typed, kind);
    if (!option_given(call, "blocks"))
        typed.blocks = typed.trace.input ? INT32_MAX : typed.trace.directed ? DIRECTED_BLOCKS : 1;
    return write_trace(call, recipe, &typed, call->common.output);
}

static int run(invocation *call) {
    vectors_settings typed = {.blocks = 1};
    parse_arguments(call,
                    GROUPS({options, &typed}, {trace_options, &typed.trace},
                           {llr_options, &typed.trace.llrs}, {sample_options, &typed.trace.samples},
                           {ldpc_options, &typed.trace.ldpc}));
    if (typed.list) {
        list_recipes(call);
        return EXIT_YES;
    }
    const vector_recipe *recipe = choose_recipe(call);
    if (!call->common.output || strcmp(call->common.output, "-") == 0)
        fail("-o FOLDER is missing: where to write the files");
    open_arithmetic(call, (const char *[]){"algorithm", NULL});
    const bool traced = call->arithmetic || typed.trace.input || typed.trace.directed;
    if (!typed.trace.input) {
        refuse_options(call, llr_options, "--input");
        refuse_options(call, sample_options, "--input");
    }
    if (!traced || strcmp(recipe->kernel, "ldpc-decode") != 0)
        refuse_options(call, ldpc_options, "ldpc-decode and --arithmetic, --input or --directed");
    json_t *report =
        traced ? write_traces(call, recipe, typed) : write_vectors(call, recipe, &typed);
    if (call->common.json)
        print_json(report);
    else
        json_decref(report);
    close_arithmetic(call);
    return EXIT_YES;
}

const command vectors_command = {
    .name = "vectors",
    .summary = "write golden vectors of a kernel, to test another implementation against",
    .details =
        "The folder of -o gets a manifest, and each array as raw binary, as .npy and as hex "
        "for Verilog's $readmemh: the inputs, the outputs and, for a turbo decoder, the state "
        "after each half-iteration. With --arithmetic, --input or --directed they come from a "
        "bit-true model, and every stage is in the words that hardware holds.",
    .example = "softbit vectors lte-turbo-decode -o golden --k 1024 --iterations 4 --blocks 10\n"
               "softbit vectors demap -o golden --modulation 64qam --snr 15\n"
               "softbit vectors lte-turbo-decode -o golden --k 1408 --arithmetic fpga.json --input "
               "burst.llr\n"
               "softbit vectors --list",
    .operands = "KERNEL",
    .max_operands = 1,
    .common = TAKES_OUTPUT | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_METRIC_BITS |
              TAKES_ARITHMETIC | TAKES_WORDS | TAKES_SEED | TAKES_ISA | TAKES_JSON,
    .run = run,
};
