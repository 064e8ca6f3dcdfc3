/* A template of add, compare and select: engine.h draws the lanes.
 *
 * FOR_SHAPE(i, count) is the loop over a trellis's vectors, phases or tables. */
#ifndef FOR_SHAPE
#error "passes-inl.h needs FOR_SHAPE"
#endif

#include "simd/exchange.h"
#include "simd/octets.h"
#include "simd/signed_bytes.h"
#include "trellis/viterbi/engine.h"

#include "simd/one_lane.h"

enum { MOST_VECTORS = 256 / V8_LANES };

typedef struct {
    int memory, tables;
} shape;

SIMD_INLINE int vectors_for(int memory) { return ((1 << memory) + V8_LANES - 1) / V8_LANES; }
SIMD_INLINE int row_for(int memory) { return (int)max_size(1U << memory, WIDEST_VECTOR); }
SIMD_INLINE int distance_in(int phase, int memory) { return 1 << (memory - 1 - phase); }
SIMD_INLINE v8 load(const uint8_t *from) { return v8_load((const int8_t *)from); }
SIMD_INLINE void store(uint8_t *to, v8 x) { v8_store((int8_t *)to, x); }

/* ---- One step ---- */

typedef struct {
    const uint8_t *lane_states, *labels, *costs[MOST_TABLES];
    size_t step_bytes, outputs;
} branch_tables;

SIMD_INLINE branch_tables tables_of(const viterbi_engine *engine) {
    return (branch_tables){engine->lane_states,
                           engine->labels,
                           {engine->costs[0], engine->costs[1]},
                           SIMD_FAST_PICKS ? engine->table_bytes
                                           : engine->taps.outputs * sizeof(int16_t),
                           engine->taps.outputs};
}

typedef enum { STRAIGHT, CROSSING } branch;

SIMD_INLINE const uint8_t *labels_of(const branch_tables *from, int table, int phase, branch which,
                                     shape of) {
    return from->labels + ((table * of.memory + phase) * 2 + (int)which) * row_for(of.memory);
}

/* Where picks are slow, a step starts by summing its costs. Labels are linear, so those of any
 * vector are those of the first, XOR one number. There are thus only as many vectors of costs as
 * labels. */
typedef v8 cost_sums[MOST_TABLES][TABLE_BYTES];

typedef struct {
    branch_tables from;
    size_t at; /* the offset of the step's costs */
    int phase;
    cost_sums *sums;
    /* XORed with a vector's first label, this is the index of its sum. */
    unsigned turns[MOST_TABLES];
} step_costs;

/* `values` has the cost and the sign of each of `bits` LLRs. Returns the turn. */
SIMD_INLINE unsigned sum_costs_of(v8 *restrict sums, const uint8_t *pattern, const uint8_t *values,
                                  int bits) {
    const v8 labels = load(pattern), zero = v8_splat(0);
    unsigned turn = pattern[0];
    sums[0] = zero;
    UNROLLED (bit, TABLE_BITS) {
        const v8 cost = v8_splat((int8_t)values[2 * bit]);
        const v8 flipped =
            v8_where_equal(v8_and(labels, v8_splat((int8_t)(1 << bit))), zero, cost, zero);
        const v8 kept = v8_xor(cost, flipped);
        turn ^= (unsigned)values[2 * bit + 1] << bit;
        UNROLLED (lower, 1 << bit) {
            const v8 sum = sums[lower];
            sums[lower + (1 << bit)] = bit ? v8_add_unsigned_sat(sum, flipped) : flipped;
            sums[lower] = bit ? v8_add_unsigned_sat(sum, kept) : kept;
        }
        if (bit + 1 == bits)
            break;
    }
    return turn;
}

/* With a known number of bits, only the last sums are stored. */
static __attribute__((noinline, unused)) unsigned sum_costs(v8 *sums, const uint8_t *pattern,
                                                            const uint8_t *values, int bits) {
#ifndef SOFTBIT_COMPACT
    if (bits == 2)
        return sum_costs_of(sums, pattern, values, 2);
    if (bits == 3)
        return sum_costs_of(sums, pattern, values, 3);
#endif
    return sum_costs_of(sums, pattern, values, bits);
}

SIMD_INLINE unsigned sum_table(const step_costs *costs, int table, shape of) {
    const branch_tables *from = &costs->from;
    return sum_costs((*costs->sums)[table], labels_of(from, table, costs->phase, STRAIGHT, of),
                     from->costs[0] + costs->at + 2 * TABLE_BITS * table,
                     (int)from->outputs - TABLE_BITS * table);
}

SIMD_INLINE v8 table_costs(const step_costs *costs, int table, branch which, int vector, shape of) {
    const uint8_t *labels =
        labels_of(&costs->from, table, costs->phase, which, of) + vector * V8_LANES;
    if (!SIMD_FAST_PICKS)
        return (*costs->sums)[table][labels[0] ^ costs->turns[table]];
    return v8_entry(v8_load_table((const int8_t *)costs->from.costs[table] + costs->at),
                    load(labels));
}

SIMD_INLINE v8 add_costs(v8 metrics, const step_costs *costs, branch which, int vector, shape of) {
    metrics = v8_add_unsigned_sat(metrics, table_costs(costs, 0, which, vector, of));
    return of.tables > 1 ? v8_add_unsigned_sat(metrics, table_costs(costs, 1, which, vector, of))
                         : metrics;
}

typedef struct {
    v8 metrics[MOST_VECTORS], origins[MOST_VECTORS];
    v8 least; /* of the metrics at the round's start */
} survivors;

/* A vector's paths on their way to its lanes' partners. */
typedef struct {
    v8 metrics, origins;
} crossing_paths;

/* A branch's label lies in the lane that it leads to, so its cost is added after the exchange going
 * forward, and before it going backward. */
SIMD_INLINE crossing_paths offer(const survivors *paths, int v, const step_costs *costs,
                                 direction way, shape of) {
    const v8 metrics = paths->metrics[v];
    return (crossing_paths){way == FORWARD ? metrics : add_costs(metrics, costs, CROSSING, v, of),
                            paths->origins[v]};
}

/* A lane keeps its own path in a tie. */
SIMD_INLINE void choose(survivors *paths, int v, crossing_paths other, const step_costs *costs,
                        direction way, shape of) {
    const v8 own = add_costs(paths->metrics[v], costs, STRAIGHT, v, of);
    if (way == FORWARD)
        other.metrics = add_costs(other.metrics, costs, CROSSING, v, of);
    paths->metrics[v] = v8_min_tagged(own, other.metrics, &paths->origins[v], other.origins);
}

SIMD_HOT void step(survivors *paths, const branch_tables *from, size_t at, int phase, direction way,
                   shape of) {
    const int distance = distance_in(phase, of.memory), vectors = vectors_for(of.memory);
    cost_sums sums;
    step_costs costs = {.from = *from, .at = at, .phase = phase, .sums = &sums};
    if (!SIMD_FAST_PICKS) {
        costs.turns[0] = sum_table(&costs, 0, of);
        costs.turns[1] = of.tables > 1 ? sum_table(&costs, 1, of) : 0;
    }
    const int apart = distance / V8_LANES; /* in vectors; 0 if partners share one */
    const int pairs = apart ? vectors / 2 : vectors;
    FOR_SHAPE (pair, pairs) {
        const int low = pair + (pair & -apart), high = low + apart;
        const crossing_paths up = offer(paths, low, &costs, way, of);
        const crossing_paths down = apart ? offer(paths, high, &costs, way, of)
                                          : (crossing_paths){v8_exchange(up.metrics, distance),
                                                             v8_exchange(up.origins, distance)};
        choose(paths, low, down, &costs, way, of);
        if (apart)
            choose(paths, high, up, &costs, way, of);
    }
}

/* ---- One round ---- */

/* A round ends by subtracting the least metric of its start, so that no step waits for that. The
 * round's own exchanges bring it to every lane. */
SIMD_INLINE void start_round(survivors *paths, const branch_tables *from, int memory) {
    paths->least = paths->metrics[0];
    FOR_SHAPE (v, vectors_for(memory)) {
        paths->least = v8_min_unsigned(paths->least, paths->metrics[v]);
        paths->origins[v] = load(from->lane_states + v * V8_LANES);
    }
}

SIMD_INLINE void spread_least(survivors *paths, int distance) {
    if (distance < V8_LANES)
        paths->least = v8_min_unsigned(paths->least, v8_exchange(paths->least, distance));
}

SIMD_INLINE void record_round(const survivors *paths, uint8_t *record, int memory) {
    FOR_SHAPE (v, vectors_for(memory))
        store(record + v * V8_LANES, paths->origins[v]);
    FOR_SHAPE (v, vectors_for(memory))
        store(record + (1 << memory) + v * V8_LANES, paths->metrics[v]);
}

SIMD_INLINE void end_round(survivors *paths, int memory) {
    FOR_SHAPE (v, vectors_for(memory))
        paths->metrics[v] = v8_sub(paths->metrics[v], paths->least);
}

/* ---- Passes ---- */

SIMD_INLINE uint32_t advance_in_shape(const viterbi_engine *engine, size_t steps,
                                      size_t first_round, shape of) {
    const branch_tables from = tables_of(engine);
    uint8_t *record = engine->history[FORWARD] + (2 * first_round << of.memory);
    survivors paths;
    FOR_SHAPE (v, vectors_for(of.memory))
        paths.metrics[v] = load(engine->metrics[FORWARD] + v * V8_LANES);
    uint32_t taken = 0;
    int first_phase = (int)(round_up(steps, of.memory) - steps);
    for (size_t at = 0; at < steps * from.step_bytes; first_phase = 0, record += 2 << of.memory) {
        start_round(&paths, &from, of.memory);
        FOR_SHAPE (phase, of.memory) {
            spread_least(&paths, distance_in(phase, of.memory));
            if (phase < first_phase)
                continue;
            step(&paths, &from, at, phase, FORWARD, of);
            at += from.step_bytes;
        }
        record_round(&paths, record, of.memory);
        end_round(&paths, of.memory);
        uint8_t least[V8_LANES];
        store(least, paths.least);
        taken += least[0];
    }
    FOR_SHAPE (v, vectors_for(of.memory))
        store(engine->metrics[FORWARD] + v * V8_LANES, paths.metrics[v]);
    return taken;
}

/* The two passes share a loop, so that each works while the other waits. */
SIMD_INLINE void meet_in_shape(const viterbi_engine *engine, const meeting *plan, bool may_record,
                               shape of) {
    const branch_tables from = tables_of(engine);
    survivors ahead, back;
    FOR_SHAPE (v, vectors_for(of.memory)) {
        ahead.metrics[v] = load(engine->metrics[FORWARD] + v * V8_LANES);
        back.metrics[v] = load(engine->metrics[BACKWARD] + v * V8_LANES);
    }
    uint8_t *ahead_record = engine->history[FORWARD] + (2 * plan->first_round << of.memory);
    uint8_t *back_record = engine->history[BACKWARD];
    size_t ahead_at = plan->forward_from * from.step_bytes;
    size_t back_at = plan->backward_from * from.step_bytes;
    for (size_t left = plan->rounds; left > 0; left--) {
        start_round(&ahead, &from, of.memory);
        start_round(&back, &from, of.memory);
        FOR_SHAPE (phase, of.memory) {
            spread_least(&ahead, distance_in(phase, of.memory));
            step(&ahead, &from, ahead_at, phase, FORWARD, of);
            ahead_at += from.step_bytes;
            back_at -= from.step_bytes;
            spread_least(&back, distance_in(phase, of.memory));
            step(&back, &from, back_at, of.memory - 1 - phase, BACKWARD, of);
        }
        if (may_record && plan->recorded) {
            record_round(&ahead, ahead_record, of.memory);
            record_round(&back, back_record, of.memory);
            ahead_record += 2 << of.memory;
            back_record += 2 << of.memory;
        }
        end_round(&ahead, of.memory);
        end_round(&back, of.memory);
    }
    FOR_SHAPE (v, vectors_for(of.memory))
        store(engine->metrics[FORWARD] + v * V8_LANES,
              v8_add_unsigned_sat(ahead.metrics[v], back.metrics[v]));
}
