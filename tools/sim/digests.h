/* What counts depend on besides the parameters: the files that were read, and the kernels. Results
 * hold each as a JSON object of digests by name. */
#ifndef SOFTBIT_SIM_DIGESTS_H
#define SOFTBIT_SIM_DIGESTS_H

#include <jansson.h>

#include "sim/link.h"

typedef struct {
    const char *kernel;
    uint64_t digest;
} sim_kernel_digest;

/* Those that `softbit conform` holds this build's kernels to, ended by {0}. A check's, which
 * reaches rarer inputs than a golden vector's, has "-check" after its name. The program defines it,
 * since the simulator does not see the checks. */
extern const sim_kernel_digest sim_kernel_digests[];

/* Of the kernels that the link uses. */
json_t *sim_digests_of_kernels(const sim_link *link);
/* For results that list no kernels: all of those were written by softbit 0.1.0. */
json_t *sim_digests_of_first_release(void);

/* An input_watcher, which adds to a JSON object. */
void sim_digests_add(void *digests, const char *name, uint64_t digest);

#endif
