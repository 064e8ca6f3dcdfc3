#include "sim/outage.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/rng.h"

/* The chance that one block carries less than this. */
static double block_below(double bits, double snr) { return -expm1(-(exp2(bits) - 1) / snr); }

/* Convolves the blocks' distributions on a grid, by the trapezium rule. */
double outage_gaussian(size_t blocks, double bits, double snr) {
    enum { CELLS = 1000 };
    double one[CELLS + 1], below[CELLS + 1];
    for (int i = 0; i <= CELLS; i++)
        below[i] = one[i] = block_below(bits * i / CELLS, snr);
    for (size_t block = 1; block < blocks; block++)
        for (int i = CELLS; i > 0; i--) {
            double sum = 0;
            for (int j = 0; j < i; j++)
                sum += (one[j + 1] - one[j]) * (below[i - j] + below[i - j - 1]) / 2;
            below[i] = sum;
        }
    return fmin(below[CELLS], 1);
}

enum { TRIALS = 256 };

/* At a total power p, another vector costs `square` p + `cross` sqrt(p) more than the one sent. */
typedef struct {
    double square, cross;
} rival;

typedef struct {
    size_t blocks, count;
    double shares[OUTAGE_MOST_BLOCKS]; /* of the power */
    rival *rivals;                     /* [TRIALS][count] */
} direction;

static double gaussian_information(const direction *along, double power) {
    double bits = 0;
    for (size_t b = 0; b < along->blocks; b++)
        bits += log2(1 + power * along->shares[b]);
    return bits;
}

static double constellation_information(const direction *along, double power) {
    double doubt = 0;
    const rival *other = along->rivals;
    for (size_t trial = 0; trial < TRIALS; trial++) {
        double sum = 0;
        for (size_t i = 0; i < along->count; i++, other++)
            sum += exp(-fmin(other->square * power + other->cross * sqrt(power), 50));
        doubt += log2(sum) / TRIALS;
    }
    return log2((double)along->count) - doubt;
}

/* The power at which the information is `bits`, by bisection of its logarithm. */
static double edge(const direction *along, double (*information)(const direction *, double),
                   double bits) {
    double octaves = 6, reach = 8;
    for (int i = 0; i < 11; i++, reach /= 2)
        octaves += information(along, exp2(octaves)) < bits ? reach : -reach;
    return exp2(octaves);
}

/* Each noise vector serves twice, with both signs. */
static void draw_rivals(direction *along, const softbit_cf64 *vectors, rng *random) {
    const size_t blocks = along->blocks;
    softbit_cf64 noise[OUTAGE_MOST_BLOCKS] = {0};
    rival *other = along->rivals;
    for (size_t trial = 0; trial < TRIALS; trial++) {
        const softbit_cf64 *sent = vectors + trial / 2 % along->count * blocks;
        for (size_t b = 0; b < blocks; b++) {
            const double scale = sqrt(2 * along->shares[b]);
            noise[b].re = trial % 2 ? -noise[b].re : scale * rng_gaussian(random);
            noise[b].im = trial % 2 ? -noise[b].im : scale * rng_gaussian(random);
        }
        for (const softbit_cf64 *x = vectors; x < vectors + along->count * blocks; other++) {
            *other = (rival){0};
            for (size_t b = 0; b < blocks; b++, x++) {
                const double re = sent[b].re - x->re, im = sent[b].im - x->im;
                other->square += along->shares[b] * (re * re + im * im);
                other->cross += re * noise[b].re + im * noise[b].im;
            }
        }
    }
}

/* The true shares are uniform over their simplex. These favour its corners, where a constellation
 * falls furthest behind, and the weights make up for that. */
void outage_survey(outage_region *region, const softbit_cf64 *vectors, size_t count, size_t blocks,
                   double bits) {
    rng random = {1};
    direction along = {.blocks = blocks, .count = count, .rivals = ALLOCATE(rival, TRIALS * count)};
    region->blocks = blocks;
    region->bits = bits;
    for (size_t i = 0; i < OUTAGE_DIRECTIONS; i++) {
        double total = 0, weight = 1;
        for (size_t b = 0; b < blocks; b++)
            total += along.shares[b] = pow(rng_gaussian(&random), 2);
        for (size_t b = 0; b < blocks; b++)
            weight *= sqrt(along.shares[b] /= total);
        draw_rivals(&along, vectors, &random);
        region->edges[i].weight = weight;
        region->edges[i].gaussian = edge(&along, gaussian_information, bits);
        region->edges[i].constellation = edge(&along, constellation_information, bits);
    }
    free(along.rivals);
}

/* The chance that the powers of so many unit gains add up to less than x. */
static double total_below(size_t blocks, double x) {
    if (x > 200)
        return 1;
    double term = exp(-x), sum = 0;
    for (size_t n = 1; n < 400; n++) {
        term *= x / (double)n;
        sum += n >= blocks ? term : 0;
    }
    return sum;
}

/* The same directions give the Gaussian outage too. Scaling by that cancels most sampling error. */
double outage_of_constellation(const outage_region *region, double snr) {
    double gaussian = 0, constellation = 0;
    for (size_t i = 0; i < OUTAGE_DIRECTIONS; i++) {
        const double weight = region->edges[i].weight;
        gaussian += weight * total_below(region->blocks, region->edges[i].gaussian / snr);
        constellation += weight * total_below(region->blocks, region->edges[i].constellation / snr);
    }
    return fmin(outage_gaussian(region->blocks, region->bits, snr) * constellation / gaussian, 1);
}
