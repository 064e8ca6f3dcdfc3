/* A template of add, compare and select: engine.h draws the lanes.
 *
 * FOR_SHAPE(i, count) is the loop over a trellis's vectors, phases or tables. */
#ifndef FOR_SHAPE
#error "passes-inl.h needs FOR_SHAPE"
#endif

#include "simd/exchange.h"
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

SIMD_INLINE v8 partner(const v8 *lanes, int vector, int distance) {
    return distance < V8_LANES ? v8_exchange(lanes[vector], distance)
                               : lanes[vector ^ (distance / V8_LANES)];
}

/* ---- One step ---- */

typedef struct {
    const uint8_t *lane_states, *labels, *costs[MOST_TABLES];
    size_t table_bytes;
} branch_tables;

SIMD_INLINE branch_tables tables_of(const viterbi_engine *engine) {
    return (branch_tables){engine->lane_states,
                           engine->labels,
                           {engine->costs[0], engine->costs[1]},
                           engine->table_bytes};
}

typedef enum { STRAIGHT, CROSSING } branch;

/* `at` is the offset of the step's costs. */
SIMD_INLINE v8 add_costs(v8 metrics, const branch_tables *from, size_t at, int phase, branch which,
                         int vector, shape of) {
    FOR_SHAPE (table, of.tables) {
        const int row = (table * of.memory + phase) * 2 + (int)which;
        const v8 labels = load(from->labels + row * row_for(of.memory) + vector * V8_LANES);
        const int8_t *costs = (const int8_t *)from->costs[table] + at;
        metrics = v8_add_unsigned_sat(metrics, v8_entry(v8_load_table(costs), labels));
    }
    return metrics;
}

typedef struct {
    v8 metrics[MOST_VECTORS], origins[MOST_VECTORS];
    v8 least; /* of the metrics at the round's start */
} survivors;

/* A lane keeps its own path in a tie. A branch's label lies in the lane that it leads to, so its
 * cost is added after the exchange going forward, and before it going backward. */
SIMD_INLINE void step(survivors *paths, const branch_tables *from, size_t at, int phase,
                      direction way, shape of) {
    const int distance = distance_in(phase, of.memory), vectors = vectors_for(of.memory);
    v8 crossing[MOST_VECTORS], origins[MOST_VECTORS];
    FOR_SHAPE (v, vectors) {
        origins[v] = paths->origins[v];
        crossing[v] = way == FORWARD
                          ? paths->metrics[v]
                          : add_costs(paths->metrics[v], from, at, phase, CROSSING, v, of);
    }
    FOR_SHAPE (v, vectors) {
        const v8 own = add_costs(paths->metrics[v], from, at, phase, STRAIGHT, v, of);
        v8 other = partner(crossing, v, distance);
        if (way == FORWARD)
            other = add_costs(other, from, at, phase, CROSSING, v, of);
        paths->metrics[v] = v8_min_unsigned(own, other);
        paths->origins[v] =
            v8_where_equal(paths->metrics[v], own, origins[v], partner(origins, v, distance));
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
    for (size_t at = 0; at < steps * from.table_bytes; first_phase = 0, record += 2 << of.memory) {
        start_round(&paths, &from, of.memory);
        FOR_SHAPE (phase, of.memory) {
            spread_least(&paths, distance_in(phase, of.memory));
            if (phase < first_phase)
                continue;
            step(&paths, &from, at, phase, FORWARD, of);
            at += from.table_bytes;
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
    size_t ahead_at = plan->forward_from * from.table_bytes;
    size_t back_at = plan->backward_from * from.table_bytes;
    for (size_t left = plan->rounds; left > 0; left--) {
        start_round(&ahead, &from, of.memory);
        start_round(&back, &from, of.memory);
        FOR_SHAPE (phase, of.memory) {
            spread_least(&ahead, distance_in(phase, of.memory));
            step(&ahead, &from, ahead_at, phase, FORWARD, of);
            ahead_at += from.table_bytes;
            back_at -= from.table_bytes;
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
