#include "ref/ldpc/belief_propagation.h"

#include <math.h>

/* A check tells each of its bits the LLR of the others' sum:
 *
 *     tanh(message / 2) = the product, over the other bits, of tanh(input / 2)
 *
 * A bit's input is its posterior, less what this check told it last time. */
void softbit_ref_propagate_beliefs(double *posteriors, double *messages,
                                   const tanner_graph *graph) {
    for (size_t check = 0; check < graph->checks; check++) {
        const size_t first = graph->starts[check], end = graph->starts[check + 1];
        for (size_t edge = first; edge < end; edge++)
            posteriors[graph->bits[edge]] -= messages[edge];
        for (size_t edge = first; edge < end; edge++) {
            double product = 1;
            for (size_t other = first; other < end; other++)
                if (other != edge)
                    product *= tanh(posteriors[graph->bits[other]] / 2);
            messages[edge] = 2 * atanh(product);
        }
        for (size_t edge = first; edge < end; edge++)
            posteriors[graph->bits[edge]] += messages[edge];
    }
}
