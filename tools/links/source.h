/* Where a link's description comes from: the options, and behind them a recording's fields.
 *
 * The option --fading-blocks has the field softbit:fading_blocks. An option whose value may be a
 * FILE gives a table, and its field is an array. */
#ifndef SOFTBIT_LINKS_SOURCE_H
#define SOFTBIT_LINKS_SOURCE_H

#include <softbit/qam.h>

#include "base/pool.h"
#include "io/sigmf/sigmf.h"

typedef struct {
    const char *name;
    const uint32_t *indices; /* this, or the next, is NULL */
    const softbit_cf32 *values;
    size_t count;
} link_table;

enum { LINK_MOST_TABLES = 4 };

typedef struct {
    const invocation *call;
    pool *buffers;                 /* where the tables live */
    const sigmf_reader *recording; /* or NULL */

    link_table tables[LINK_MOST_TABLES]; /* those read so far */
    size_t table_count;
} link_source;

/* Each function takes an option's name, without its dashes. */

phrase field_key(const char *name);
bool is_table_option(const option *which);

/* True if it was typed, or the recording has its field. */
bool source_states(const link_source *from, const char *name);
/* For a message: "--k", or "frame.sigmf-meta: softbit:k". */
phrase source_subject(const link_source *from, const char *name);

/* Gives an option that is no table, and was not typed, the value of its field. */
void source_read_field(const link_source *from, const bound_option *bound);

/* A permutation of `count`: as `typed` names it for make_interleaver(), or from the field. NULL if
 * neither is there. */
const uint32_t *source_permutation(link_source *from, const char *name, const char *typed,
                                   size_t count, uint64_t seed);

/* The sizes of a table's last axes, and their names for a message. Unused axes come first, as 0. */
typedef struct {
    size_t sizes[3];
    const char *names;
} table_shape;

/* Complex values: from a file of samples, or from the field. NULL if neither is there. A file may
 * join axes of the shape, but not cut across them. */
softbit_cf32 *source_array(link_source *from, const char *name, const char *path, size_t *count,
                           size_t most, table_shape shape);
static inline softbit_cf32 *source_values(link_source *from, const char *name, const char *path,
                                          size_t *count, size_t most) {
    return source_array(from, name, path, count, most, (table_shape){0});
}

/* Replaces the modulation by the table of "constellation", at unit mean energy, if there is one. */
softbit_constellation source_constellation(link_source *from, const char *path,
                                           softbit_modulation modulation);

/* The array for a table's field. */
json_t *table_as_json(link_table which);

#define CONSTELLATION_OPTION(type, field)                                                          \
    OPTION(type, field, "constellation", "FILE",                                                   \
           "in place of --modulation, points in the order of their labels, at any scale")
#define BIT_INTERLEAVER_OPTION(type, field)                                                        \
    OPTION(type, field, "bit-interleaver", "NAME|FILE",                                            \
           "between the code and the mapper: none, random, s-random:SPREAD, or a file that lists " \
           "the code bit in each place")

#endif
