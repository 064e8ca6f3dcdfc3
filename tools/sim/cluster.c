#include "sim/cluster.h"

#include <string.h>

static void exchange_alone(void *all, const void *mine, size_t bytes) { memcpy(all, mine, bytes); }
static void leave_alone(void) {}

sim_cluster sim_cluster_alone(void) {
    return (sim_cluster){0, 1, 1, true, exchange_alone, leave_alone};
}
