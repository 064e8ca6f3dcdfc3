/* The list decoder. A node's LLRs stay in the order that the paths had when it began, and follow
 * them only when its second child needs them. */
#include "polar/fork-inl.h"

enum { OCTET_ROWS = POLAR_OCTET / ROWS }; /* as the type `row` counts them */

/* Over the rows of an octet. A row of four vectors is work enough for one turn of a loop. */
#if WIDTH <= 2 * V16_LANES
#define EACH_ROW(i) UNROLLED (i, OCTET_ROWS)
#else
/* NOLINTNEXTLINE(bugprone-macro-parentheses): `i` is being declared. */
#define EACH_ROW(i) for (int i = 0; (i) < OCTET_ROWS; (i)++)
#endif

SIMD_INLINE outcome all_zeros(void) { return (outcome){row_splat(0), same_paths()}; }

/* g for the paths that have come out of the first child, whose bit is on top in `bits`. A low bit
 * must be set there, since a sign may not be 0. */
SIMD_INLINE row row_second(row p, row q, row bits) { return row_sum(row_times_sign(p, bits), q); }

/* ---- Eight positions, in registers ---- */

typedef struct {
    unsigned data, checks; /* a bit for each position, the first one highest */
    size_t at;
    bool has_checks;
} octet_plan;

SIMD_INLINE bool any_of(unsigned bits, int first, int count) {
    return (bits & (0xFF00U >> count & 0xFF) >> first) != 0;
}

SIMD_INLINE outcome node_of_1(path_list *paths, const row *llr, const octet_plan *plan, int first) {
    outcome decided = all_zeros();
    if (any_of(plan->data, first, 1)) {
        decided = fork_paths(paths, *llr);
        if (__builtin_expect(plan->has_checks, 0))
            paths->parities =
                row_xor(follow(paths->parities, decided.origin),
                        row_right(decided.bits, ((int)plan->at + first) % POLAR_PARITY_PERIOD));
    } else if (__builtin_expect(any_of(plan->checks, first, 1), 0)) {
        const row parity = row_left(paths->parities, ((int)plan->at + first) % POLAR_PARITY_PERIOD);
        decided.bits = row_and(parity, row_splat(INT16_MIN));
        paths->metrics = paid(paths->metrics, row_times_sign(*llr, row_or(parity, row_splat(1))));
    } else {
        paths->metrics = paid(paths->metrics, *llr);
    }
    return decided;
}

SIMD_INLINE outcome joined(outcome v, outcome w, int half) {
    return (outcome){row_or(row_xor(follow(v.bits, w.origin), w.bits), row_right(w.bits, half)),
                     follow(v.origin, w.origin)};
}

#define DEFINE_NODE(name, child, half)                                                             \
    SIMD_INLINE outcome name(path_list *paths, const row *llr, const octet_plan *plan,             \
                             int first) {                                                          \
        if (!any_of(plan->data | plan->checks, first, 2 * (half))) {                               \
            UNROLLED (i, 2 * (half))                                                               \
                paths->metrics = paid(paths->metrics, llr[i]);                                     \
            return all_zeros();                                                                    \
        }                                                                                          \
        row below[half];                                                                           \
        UNROLLED (i, half)                                                                         \
            below[i] = row_first(llr[i], llr[(half) + i]);                                         \
        const outcome v = child(paths, below, plan, first);                                        \
        UNROLLED (i, half)                                                                         \
            below[i] = row_second(follow(llr[i], v.origin), follow(llr[(half) + i], v.origin),     \
                                  row_left(row_or(v.bits, row_splat(1)), i));                      \
        return joined(v, child(paths, below, plan, first + (half)), half);                         \
    }

DEFINE_NODE(node_of_2, node_of_1, 1)
DEFINE_NODE(node_of_4, node_of_2, 2)

/* The same again, but as a loop, which halves the code. */
SIMD_INLINE outcome node_of_8(path_list *paths, const row *llr, octet_plan plan) {
    enum { HALF = POLAR_OCTET / 2 };
    row below[HALF];
    UNROLLED (i, HALF)
        below[i] = row_first(load_row(llr, i), load_row(llr, HALF + i));
    outcome v = all_zeros();
    for (bool second = false;; second = true) {
        const outcome decided = node_of_4(paths, below, &plan, 0);
        if (second)
            return joined(v, decided, HALF);
        v = decided;
        UNROLLED (i, HALF)
            below[i] = row_second(follow(load_row(llr, i), v.origin),
                                  follow(load_row(llr, HALF + i), v.origin),
                                  row_left(row_or(v.bits, row_splat(1)), i));
        plan =
            (octet_plan){plan.data << HALF, plan.checks << HALF, plan.at + HALF, plan.has_checks};
    }
}

/* ---- Larger nodes, an octet at a time ---- */

/* The root's LLRs are the same for every path, so they are spread over the lanes on the way in. */
SIMD_INLINE row load_channel(const polar_job *job, size_t octet) {
    const size_t stride = channel_stride(job->layout->length);
    size_t offsets[COLUMNS][V16_PARTS];
    UNROLLED (part, COLUMNS * V16_PARTS)
        offsets[part / V16_PARTS][part % V16_PARTS] = part * PART_LANES % WIDTH / SPAN * stride;
    const int16_t *from = job->channel + octet * POLAR_OCTET;
    RETURN_ROW(WIDTH == SPAN ? v16_splat_part(from) : v16_load_parts(from, offsets[c]));
}

SIMD_INLINE row spread(row channel, int index) {
    return row_pick(channel, origin_of(row_or(row_numbers(), row_splat(index * ROWS))));
}

/* Each of the ROWS rows gets its own bit on top. */
SIMD_INLINE row signs_of_octet(row bits) {
    const row marked = row_or(bits, row_splat(1));
    if (ROWS == 1)
        return marked;
    const row odd = row_and(row_numbers(), row_splat(1)), upper = row_right(row_numbers(), 1);
    const row factors = row_mul(row_add_sat(odd, row_splat(1)),
                                row_add_sat(row_mul(upper, row_splat(3)), row_splat(1)));
    return row_mul(marked, factors); /* 1, 2, 4, 8 */
}

/* A child of this many octets. Its parent's LLRs are twice as many, and follow its own. */
typedef struct {
    row *llr;
    size_t octets;
} child_node;

SIMD_INLINE void first_from_root(child_node child, const polar_job *job) {
    for (size_t o = 0; o < child.octets; o++) {
        const row f = row_first(load_channel(job, o), load_channel(job, child.octets + o));
        EACH_ROW (i)
            child.llr[o * OCTET_ROWS + i] = spread(f, i);
    }
}

SIMD_INLINE void skip_from_root(child_node child, const polar_job *job) {
    for (size_t o = 0; o < child.octets; o++) {
        const row g = row_sum(load_channel(job, o), load_channel(job, child.octets + o));
        EACH_ROW (i)
            child.llr[o * OCTET_ROWS + i] = spread(g, i);
    }
}

SIMD_INLINE void second_from_root(child_node child, const polar_job *job, const row *bits) {
    for (size_t o = 0; o < child.octets; o++) {
        const row p = load_channel(job, o), q = load_channel(job, child.octets + o);
        const row signs = signs_of_octet(bits[o]);
        EACH_ROW (i)
            child.llr[o * OCTET_ROWS + i] =
                row_second(spread(p, i), spread(q, i), row_left(signs, i * ROWS));
    }
}

SIMD_INLINE void first_child(child_node child) {
    const size_t count = child.octets * OCTET_ROWS;
    for (row *to = child.llr; to < child.llr + count; to += OCTET_ROWS)
        EACH_ROW (i)
            to[i] = row_first(to[count + i], to[2 * count + i]);
}

SIMD_INLINE void second_child(child_node child, const row *bits, row origin) {
    const size_t count = child.octets * OCTET_ROWS;
    for (row *to = child.llr; to < child.llr + count; to += OCTET_ROWS) {
        const row signs = signs_of_octet(*bits++);
        EACH_ROW (i)
            to[i] = row_second(follow(to[count + i], origin), follow(to[2 * count + i], origin),
                               row_left(signs, i * ROWS));
    }
}

/* Adds penalties that lie in ROWS rows. */
SIMD_INLINE row with_penalties(row metrics, row penalties) {
    UNROLLED (round, __builtin_ctz(ROWS))
        penalties = row_add_sat(penalties, row_lanes_xor(penalties, WIDTH << round));
    return row_add_sat(metrics, penalties);
}

/* Returns the penalties of the frozen first child. Under min-sum, a frozen node costs as much on
 * its own LLRs as it would position by position. */
SIMD_INLINE row skip_child(child_node child) {
    const size_t count = child.octets * OCTET_ROWS;
    row penalties = row_splat(0);
    for (row *to = child.llr; to < child.llr + count; to += OCTET_ROWS)
        EACH_ROW (i) {
            const row p = to[count + i], q = to[2 * count + i];
            penalties = paid(penalties, row_first(p, q));
            to[i] = row_sum(p, q);
        }
    return penalties;
}

SIMD_INLINE row frozen_child(child_node child) {
    row penalties = row_splat(0);
    for (size_t i = 0; i < child.octets * OCTET_ROWS; i++)
        penalties = paid(penalties, child.llr[i]);
    return penalties;
}

/* ---- The whole block ---- */

/* Follows each surviving path back through the octets, and turns their bits into those of u. */
SIMD_INLINE void trace_back(row *octets, const row *origins, const polar_layout *layout) {
    row origin = same_paths();
    octets[layout->length / POLAR_OCTET] = row_splat(0); /* where padding points */
    for (size_t word = layout->length / POLAR_WORD; word-- > 0;) {
        uint32_t used = layout->data.words[word] | layout->checks.words[word];
        for (size_t o = 4 * word + 3; used != 0; o--, used >>= POLAR_OCTET) {
            if ((used & 0xFF) == 0)
                continue;
            row bits = follow(octets[o], origin);
            bits = row_xor(bits, row_and(row_left(bits, 1), row_splat(0xAA00)));
            bits = row_xor(bits, row_and(row_left(bits, 2), row_splat(0xCC00)));
            octets[o] = row_xor(bits, row_left(bits, 4));
            origin = follow(origins[o], origin);
        }
    }
}

/* The CRC is linear, so the order in which the bits were decided does not matter. */
SIMD_INLINE void find_remainders(polar_job *job, const row *octets) {
    const polar_layout *layout = job->layout;
    row low = row_splat(0), high = row_splat(0);
    for (size_t i = 0, k = layout->crc_bits > 0 ? polar_k(layout) : 0; i < k; i++) {
        const unsigned at = layout->positions[i];
        const row ones = row_top_masks(row_left(octets[at / POLAR_OCTET], at % POLAR_OCTET));
        low = row_xor(low, row_and(ones, row_splat(job->columns[i].low)));
        high = row_xor(high, row_and(ones, row_splat(job->columns[i].high)));
    }
    memcpy(job->remainders_low, &low, sizeof low);
    memcpy(job->remainders_high, &high, sizeof high);
}

static void run(polar_job *job) {
    const polar_layout *layout = job->layout;
    const size_t total = layout->length / POLAR_OCTET;
    row *llr = job->work, *bits = llr + total * OCTET_ROWS, *origins = bits + total;
    row *octets = (row *)job->octets;
    /* Where the paths came from in the node that ended last, and in each stage's first child */
    row origin = same_paths(), first_origins[10];
    path_list paths = first_path(job->list);
    size_t done = 0;

    for (const polar_step *step = job->steps; kind_of(*step) != STEP_END; step++) {
        const unsigned stage = stage_of(*step);
        const size_t n = ((size_t)1 << stage) / POLAR_OCTET;
        const child_node child = {llr + n * OCTET_ROWS, n};
        switch (kind_of(*step)) {
        case STEP_FIRST:
            2 * n == total ? first_from_root(child, job) : first_child(child);
            break;
        case STEP_SECOND:
            first_origins[stage] = origin;
            2 * n == total ? second_from_root(child, job, bits)
                           : second_child(child, bits + done - n, origin);
            break;
        case STEP_SKIP:
            2 * n == total ? skip_from_root(child, job) : (void)skip_child(child);
            done += n;
            break;
        case STEP_SKIP_AND_PAY:
            paths.metrics = with_penalties(paths.metrics, skip_child(child));
            done += n;
            break;
        case STEP_FROZEN:
            paths.metrics = with_penalties(paths.metrics, frozen_child(child));
            origin = same_paths();
            for (size_t i = 0; i < n; i++)
                bits[done++] = row_splat(0);
            break;
        case STEP_UNIT: {
            const size_t at = done * POLAR_OCTET;
            const octet_plan plan = {bits_at(&layout->data, at, POLAR_OCTET),
                                     bits_at(&layout->checks, at, POLAR_OCTET), at,
                                     layout->has_checks};
            const outcome decided = node_of_8(&paths, child.llr, plan);
            bits[done] = octets[done] = decided.bits;
            origins[done++] = origin = decided.origin;
            break;
        }
        case STEP_JOIN:
            for (row *v = bits + done - 2 * n; v < bits + done - n; v++)
                *v = row_xor(follow(*v, origin), v[n]);
            origin = follow(first_origins[stage], origin);
            break;
        default:
            for (row *v = bits + done - 2 * n; v < bits + done - n; v++)
                *v = v[n];
        }
    }
    trace_back(octets, origins, layout);
    find_remainders(job, octets);
    memcpy(job->metrics, &paths.metrics, sizeof paths.metrics);
    job->row_lanes = COLUMNS * V16_LANES;
}
