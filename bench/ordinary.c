/* The baseline of bench/instructions: the same decoders as ordinary C loops, over one value at a
 * time. They do less than the kernels, since they choose no scale and have no windows or tails.
 * Each must decode a noisy block, and then its line has the clock's ticks for one unit. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../examples/firmware/board.h"
#include "spec/ldpc/graphs.h"

#ifdef __clang__
#define MEASURED __attribute__((noinline)) static
#else
#define MEASURED __attribute__((noipa)) static /* as if it were in a library */
#endif
#define UNROLLED(i, count) _Pragma("GCC unroll 8") for (int i = 0; i < (count); i++) // NOLINT

enum { ITERATIONS = 6, MOST_BITS = 8926, IMPOSSIBLE = -4000 };

static uint8_t sent[MOST_BITS], decided[MOST_BITS];

static inline int max(int a, int b) { return a > b ? a : b; }
static inline int min(int a, int b) { return a < b ? a : b; }
static inline int within(int x, int limit) { return max(-limit - 1, min(limit, x)); }

static int random_byte(void) {
    static uint32_t state = 1;
    state = state * 1664525 + 1013904223;
    return (int)(state >> 24);
}

static int16_t received(int bit, int level, int deviation) {
    int sum = -510; /* four bytes have a deviation of 148 */
    for (int i = 0; i < 4; i++)
        sum += random_byte();
    return (int16_t)((bit ? -level : level) + sum * deviation / 148);
}

/* ---- LTE's turbo code: scaled Max-Log, with the states unrolled ---- */

enum { K = 1024 };

static int16_t systematic[K], parities[2][K], interleaver[K];

static inline int feedback(int state, int bit) { return (bit ^ state >> 1 ^ state) & 1; }
static inline int next_state(int state, int bit) { return feedback(state, bit) << 2 | state >> 1; }
static inline int parity_of(int state, int bit) {
    return (feedback(state, bit) ^ state >> 2 ^ state) & 1;
}

MEASURED void constituent(int16_t *extrinsic, const int16_t *input, const int16_t *parity) {
    static int16_t alphas[K][8];
    int alpha[8];
    UNROLLED (s, 8)
        alpha[s] = s ? IMPOSSIBLE : 0;
    for (int t = 0; t < K; t++) {
        const int gamma[2][2] = {{0, -parity[t]}, {-input[t], -input[t] - parity[t]}};
        int next[8] = {0};
        UNROLLED (s, 8)
            alphas[t][s] = (int16_t)alpha[s];
        UNROLLED (s, 8) {
            UNROLLED (u, 2) { /* an even state is the first to reach its successors */
                const int path = alpha[s] + gamma[u][parity_of(s, u)], to = next_state(s, u);
                next[to] = s % 2 ? max(next[to], path) : path;
            }
        }
        UNROLLED (s, 8)
            alpha[s] = next[s] - next[0];
    }
    int beta[8] = {0};
    for (int t = K - 1; t >= 0; t--) {
        const int gamma[2][2] = {{0, -parity[t]}, {-input[t], -input[t] - parity[t]}};
        int next[8], best[2] = {0}, path[2];
        UNROLLED (s, 8) {
            UNROLLED (u, 2) {
                path[u] = beta[next_state(s, u)] + gamma[u][parity_of(s, u)];
                best[u] = s ? max(best[u], path[u] + alphas[t][s]) : path[u] + alphas[t][s];
            }
            next[s] = max(path[0], path[1]);
        }
        UNROLLED (s, 8)
            beta[s] = next[s];
        extrinsic[t] = (int16_t)within((best[0] - best[1] - input[t]) * 3 >> 2, 511);
    }
}

MEASURED void decode_turbo(void) {
    static int16_t prior[K], input[K], extrinsic[K];
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        for (int t = 0; t < K; t++)
            input[t] = systematic[t] + prior[t];
        constituent(extrinsic, input, parities[0]);
        for (int t = 0; t < K; t++)
            input[t] = systematic[interleaver[t]] + extrinsic[interleaver[t]];
        constituent(extrinsic, input, parities[1]);
        for (int t = 0; t < K; t++)
            prior[interleaver[t]] = extrinsic[t];
    }
    for (int t = 0; t < K; t++)
        decided[interleaver[t]] = input[t] + extrinsic[t] < 0;
}

static void send_turbo(void) {
    int states[2] = {0};
    for (int t = 0; t < K; t++) {
        interleaver[t] = (int16_t)((31 * t + 64 * t * t) % K);
        systematic[t] = received(sent[t], 16, 16);
        for (int i = 0; i < 2; i++) {
            const int bit = sent[i ? interleaver[t] : t];
            parities[i][t] = received(parity_of(states[i], bit), 16, 16);
            states[i] = next_state(states[i], bit);
        }
    }
}

/* ---- Viterbi at constraint length 7: butterflies, decision bits and a traceback ---- */

enum { CCSDS_K = MOST_BITS - 6, CONTROL_K = 40 };

static int16_t code_llr[2 * MOST_BITS];
static uint8_t labels[32]; /* of the branch from state s to 2 s */

/* A tail-biting block goes by twice, from equal states. */
__attribute__((always_inline)) static inline void viterbi(int length, int outputs, bool bites) {
    static int metrics[2][64];
    static uint32_t decisions[MOST_BITS][2];
    const int steps = bites ? 2 * length : length;
    int *old = metrics[0], *new = metrics[1];
    for (int s = 0; s < 64; s++)
        old[s] = s && !bites ? IMPOSSIBLE : 0;
    for (int t = 0; t < steps; t++) {
        const int16_t *llr = code_llr + outputs * (t % length);
        int gamma[8] = {0};
        UNROLLED (label, 1 << outputs)
            UNROLLED (i, outputs)
                gamma[label] += label >> i & 1 ? -llr[i] : llr[i];
        for (int half = 0; half < 2; half++) {
            uint32_t word = 0;
            for (int s = 16 * half; s < 16 * half + 16; s++) {
                const int g = gamma[labels[s]], low = old[s], high = old[s + 32];
                new[2 * s] = max(low + g, high - g);
                word = word << 1 | (uint32_t)((low + g) - (high - g)) >> 31;
                new[2 * s + 1] = max(low - g, high + g);
                word = word << 1 | (uint32_t)((low - g) - (high + g)) >> 31;
            }
            decisions[t][half] = word;
        }
        int *const spent = old;
        old = new;
        new = spent;
    }
    int state = 0;
    for (int s = 1; bites && s < 64; s++)
        state = old[s] > old[state] ? s : state;
    for (int t = steps - 1; t >= 0; t--) {
        decided[t] = state & 1;
        state = state >> 1 | (int)(decisions[t][state >> 5] >> (31 - state % 32) & 1) << 5;
    }
}

MEASURED void decode_ccsds(void) { viterbi(MOST_BITS, 2, false); }
MEASURED void decode_control(void) { viterbi(CONTROL_K, 3, true); }

static void send_convolutional(int length, bool bites) {
    const int outputs = bites ? 3 : 2;
    static const unsigned generators[] = {0117, 0155, 0127}; /* the newest bit is the lowest */
    memset(labels, 0, sizeof labels);
    for (unsigned s = 0; s < 32; s++)
        for (int i = 0; i < outputs; i++)
            labels[s] |= __builtin_parity(2 * s & generators[i]) << i;
    unsigned history = 0;
    for (int t = 0; t < (bites ? 2 * length : length); t++) {
        history = history << 1 | sent[t % length];
        for (int i = 0; i < outputs; i++)
            code_llr[outputs * (t % length) + i] =
                received(__builtin_parity(history & generators[i]), 16, 9);
    }
}

/* ---- NR's base graph 2: layered offset min-sum ---- */

enum { Z = 96, ROWS = 42, COLUMNS = 52, EDGES = 197, MOST_DEGREE = 10, LDPC_K = 10 * Z };

static int8_t posteriors[COLUMNS * Z];
static uint8_t shifts[EDGES], columns[EDGES];
static const uint16_t *row_starts;

static inline void update_check(int8_t *messages, int first_edge, int degree, int z) {
    int inputs[MOST_DEGREE], least = 63, second = 63, signs = 0;
    int8_t *bits[MOST_DEGREE];
    for (int i = 0; i < degree; i++) {
        const int turned = z + shifts[first_edge + i];
        bits[i] = posteriors + columns[first_edge + i] * Z + (turned >= Z ? turned - Z : turned);
        inputs[i] = *bits[i] - messages[i];
        signs ^= inputs[i];
        second = min(second, max(least, abs(inputs[i])));
        least = min(least, abs(inputs[i]));
    }
    const int usual = max(least - 1, 0), for_least = max(second - 1, 0);
    for (int i = 0; i < degree; i++) {
        const int size = abs(inputs[i]) == least ? for_least : usual;
        const int posterior =
            within(inputs[i] + ((signs ^ inputs[i]) < 0 ? -size : size), INT8_MAX);
        messages[i] = (int8_t)(posterior - inputs[i]);
        *bits[i] = (int8_t)posterior;
    }
}

MEASURED void decode_ldpc(void) {
    static int8_t messages[EDGES * Z];
    for (int iteration = 0; iteration < ITERATIONS; iteration++)
        for (int row = 0; row < ROWS; row++) {
            const int first = row_starts[row], degree = row_starts[row + 1] - first;
            for (int z = 0; z < Z; z++)
                update_check(messages + first * Z + z * degree, first, degree, z);
        }
    for (int i = 0; i < LDPC_K; i++)
        decided[i] = posteriors[i] < 0;
}

/* The codeword of zeros, with its first two columns punctured. */
static void send_ldpc(void) {
    const nr_graph graph = softbit_ldpc_nr_graph(2);
    row_starts = graph.row_starts;
    for (int i = 0; i < EDGES; i++) {
        shifts[i] = graph.entries[i].shifts[1] % Z;
        columns[i] = (uint8_t)graph.entries[i].column;
    }
    memset(sent, 0, sizeof sent);
    for (int i = 2 * Z; i < COLUMNS * Z; i++)
        posteriors[i] = (int8_t)received(0, 5, 6);
}

/* ---- Max-Log 16-QAM ---- */

enum { SYMBOLS = 1024, QAM_BITS = 4 * SYMBOLS, INNER_LEVEL = 1295 };

static int16_t parts[2 * SYMBOLS];

MEASURED void demap(int16_t *restrict llr, const int16_t *restrict from, int boundary,
                    int gain_q15) {
    for (int i = 0; i < SYMBOLS; i++, llr += 4, from += 2)
        UNROLLED (axis, 2) {
            const int size = abs(from[axis]);
            const int first = ((size + max(size - boundary, 0)) * gain_q15 + 16384) >> 15;
            llr[axis] = (int16_t)within(from[axis] < 0 ? -first : first, INT16_MAX);
            llr[2 + axis] =
                (int16_t)within(((boundary - size) * gain_q15 + 16384) >> 15, INT16_MAX);
        }
}

static void demap_symbols(void) {
    static volatile int boundary = 2 * INNER_LEVEL, gain_q15 = 3000; /* a caller's, not constants */
    demap(code_llr, parts, boundary, gain_q15);
}

static void send_symbols(void) {
    for (int i = 0; i < 2 * SYMBOLS; i++) {
        const uint8_t *bits = sent + i / 2 * 4 + i % 2;
        parts[i] = received(bits[0], bits[2] ? 3 * INNER_LEVEL : INNER_LEVEL, 200);
    }
}

/* ---- The counts ---- */

static void count(const char *name, void (*work)(void), int units) {
    const uint64_t start = board_cycles();
    work();
    printf("%s %g\n", name, (double)(board_cycles() - start) / units);
}

static bool arrived(int bits) { return memcmp(decided, sent, (size_t)bits) == 0; }

int main(void) {
    board_start_cycles();
    for (int i = 0; i < CCSDS_K; i++)
        sent[i] = (uint8_t)(random_byte() >> 7);

    send_turbo();
    count("lte-turbo", decode_turbo, K);
    bool right = arrived(K);

    send_convolutional(MOST_BITS, false);
    count("viterbi/ccsds", decode_ccsds, CCSDS_K);
    right = right && arrived(CCSDS_K);

    send_convolutional(CONTROL_K, true);
    count("viterbi/lte", decode_control, CONTROL_K);
    right = right && arrived(CONTROL_K);

    send_symbols();
    count("demap-maxlog/16qam", demap_symbols, QAM_BITS);
    for (int i = 0; i < QAM_BITS; i++)
        decided[i] = code_llr[i] < 0;
    right = right && arrived(QAM_BITS);

    send_ldpc();
    count("ldpc-decode/graph2", decode_ldpc, LDPC_K);
    return right && arrived(LDPC_K) ? 0 : 1;
}
