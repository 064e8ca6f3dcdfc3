#include <softbit/ref/joint_source.h>
#include <stdlib.h>

#include "core/common.h"

/* row[j] is the distance between what has been taken of `sent` and the first j received. */
softbit_status softbit_ref_levenshtein(size_t *distance, const uint8_t *sent,
                                       const uint8_t *received, size_t sent_count,
                                       size_t received_count) {
    if (!distance || (!sent && sent_count > 0) || (!received && received_count > 0))
        return SOFTBIT_ERR_NULL;
    size_t *row = received_count < SIZE_MAX ? calloc(received_count + 1, sizeof *row) : NULL;
    if (!row)
        return SOFTBIT_ERR_MEMORY;
    for (size_t j = 0; j <= received_count; j++)
        row[j] = j;
    for (size_t i = 0; i < sent_count; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 0; j < received_count; j++) {
            const size_t substituted = diagonal + (sent[i] != received[j]);
            diagonal = row[j + 1];
            row[j + 1] = min_size(substituted, 1 + min_size(row[j], row[j + 1]));
        }
    }
    *distance = row[received_count];
    free(row);
    return SOFTBIT_OK;
}
