#include "io/report.h"

static int run(invocation *call) {
    parse_arguments(call, NULL);
    json_t *isas = json_array();
    phrase names = {""};
    for (const softbit_backend *each = NULL; (each = backend_after(each, SOFTBIT_ISA_AUTO));) {
        json_array_append_new(isas, json_string(backend_name(each)));
        phrase_add(&names, " %s", backend_name(each));
    }
    if (call->common.json)
        print_json(json_pack("{sO ss}", "isas", isas, "default", backend_name(call->backend)));
    else
        printf("usable: %s\ndefault: %s\n", names.text, backend_name(call->backend));
    json_decref(isas);
    return EXIT_YES;
}

const command cpu_command = {
    .name = "cpu",
    .summary = "list the instruction sets that this CPU and this build can run",
    .example = "softbit cpu --json",
    .common = TAKES_JSON,
    .run = run,
};
