#include "sim/digests.h"

#include <inttypes.h>
#include <string.h>

#include "base/error.h"
#include "base/names.h"

/* A stored format, in effect: these never change. */
static const sim_kernel_digest first_release[] = {
    {"crc", 0x20FD74FCA27BDFB0},
    {"llr-float", 0x94E3486A36ECD230},
    {"lte-rate-match", 0x07F15B95E15D7ABB},
    {"lte-turbo-encode", 0xC50AE9D3670B1917},
    {"lte-turbo-decode", 0x9AB61274ED44E996},
    {"lte-turbo-batch", 0x11C10CEB45DD9561},
    {"umts-turbo-encode", 0xF9B146E995DDC9EF},
    {"umts-turbo-decode", 0x3DCA48D336B1A2B0},
    {"ccsds-turbo-encode", 0x9A2CE91584B0F3CF},
    {"ccsds-turbo-decode", 0xF86F046B260C16A5},
    {"conv-encode", 0x3D1F521CEE29DD0E},
    {"conv-decode", 0x664346638AE3B890},
    {"map", 0x5D72CA54AE7D113D},
    {"demap", 0x0F41C80195CECA38},
    {"mmse-detect", 0xFECAF984DEE6315D},
    {"coloured-noise", 0xB60A666F64B4D522},
    {"joint-source-receive", 0xF82FB79DE550D137},
    {"space-time", 0x6FF5DC1920D113C9},
    {"rotated-receive", 0x98E5CD5C9300B881},
    {"doa-receiver", 0xC618684763DD0EB6},
    {0},
};

void sim_digests_add(void *digests, const char *name, uint64_t digest) {
    phrase text = {""};
    phrase_add(&text, "%016" PRIX64, digest);
    json_object_set_new(digests, name, json_string(text.text));
}

static json_t *all_of(const sim_kernel_digest *list) {
    json_t *digests = json_object();
    for (; list->kernel; list++)
        sim_digests_add(digests, list->kernel, list->digest);
    return digests;
}

json_t *sim_digests_of_first_release(void) { return all_of(first_release); }

static bool has_stem(const char *kernel, const char *stem, size_t length) {
    return strncmp(kernel, stem, length) == 0 && (kernel[length] == '\0' || kernel[length] == '-');
}

static void add_kernels(json_t *digests, const char *stems) {
    while (stems && *stems) {
        const size_t length = strcspn(stems, " "), before = json_object_size(digests);
        for (const sim_kernel_digest *entry = sim_kernel_digests; entry->kernel; entry++)
            if (has_stem(entry->kernel, stems, length))
                sim_digests_add(digests, entry->kernel, entry->digest);
        if (json_object_size(digests) == before)
            fail("the scenario's kernel %.*s adds no digest", (int)length, stems);
        stems += length + (stems[length] == ' ');
    }
}

json_t *sim_digests_of_kernels(const sim_link *link) {
    if (!link->sender_kernels && !link->receiver_kernels)
        return all_of(sim_kernel_digests);
    json_t *digests = json_object();
    add_kernels(digests, link->sender_kernels);
    add_kernels(digests, link->reference ? NULL : link->receiver_kernels);
    return digests;
}
