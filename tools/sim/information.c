#include "sim/information.h"

#include <math.h>
#include <stdlib.h>

#include "base/common.h"

void histogram_add(llr_histogram *histogram, const softbit_llr *llr, const uint8_t *bits,
                   size_t count) {
    for (size_t i = 0; i < count; i++)
        histogram->counts[min_size((size_t)abs(llr[i]), INFORMATION_BINS - 1)]
                         [(llr[i] < 0) != get_bit(bits, i)]++;
}

double histogram_information(const llr_histogram *histogram) {
    double total = 0, information = 0;
    for (size_t bin = 0; bin < INFORMATION_BINS; bin++) {
        const uint64_t *counts = histogram->counts[bin];
        const double both = (double)(counts[0] + counts[1]);
        total += both;
        for (int wrong = 0; bin > 0 && wrong < 2; wrong++)
            if (counts[wrong] > 0)
                information += (double)counts[wrong] * log2(2 * (double)counts[wrong] / both);
    }
    return information / total;
}

/* Ten Brink's J: the LLR is Gaussian, with mean 4 Es/N0 and twice that variance. */
static double bpsk_information(double esn0) {
    enum { PER_DEVIATION = 16, REACH = 8 * PER_DEVIATION };
    double weights = 0, doubt = 0;
    for (int i = -REACH; i <= REACH; i++) {
        const double z = (double)i / PER_DEVIATION, weight = exp(-z * z / 2);
        weights += weight;
        doubt += weight * log2(1 + exp(-4 * esn0 - sqrt(8 * esn0) * z));
    }
    return 1 - doubt / weights;
}

double esn0_for_information(double information) {
    double low = 0, high = 32;
    for (int i = 0; i < 40; i++)
        *(bpsk_information((low + high) / 2) < information ? &low : &high) = (low + high) / 2;
    return low;
}
