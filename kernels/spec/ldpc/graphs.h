/* NR's two base graphs: 3GPP TS 38.212, tables 5.3.2-2 and 5.3.2-3. */
#ifndef SOFTBIT_SPEC_LDPC_GRAPHS_H
#define SOFTBIT_SPEC_LDPC_GRAPHS_H

#include <stdint.h>

enum { NR_LIFTING_SETS = 8 };

typedef struct {
    uint16_t column, shifts[NR_LIFTING_SETS];
} nr_entry;

typedef struct {
    const nr_entry *entries;
    const uint16_t *row_starts; /* and the end of the last row */
} nr_graph;

nr_graph softbit_ldpc_nr_graph(unsigned graph);

#endif
