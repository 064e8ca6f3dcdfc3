#include "ref/model/presets.h"

/* clang-format off */
#define KEYS(...) #__VA_ARGS__
#define TURBO(...) "{" KEYS(                                                                       \
    "alpha_edge": "previous", "beta_edge": "previous", "last_span": "next-window",                 \
    __VA_ARGS__) "}"

/* The 16-bit kernels' metrics never overflow, and nor do differences of them modulo 2^16. */
#define WIDE(...) TURBO(                                                                           \
    "channel_bits": 10, "extrinsic_bits": 11, "metric_bits": 16, "metrics": "modulo", __VA_ARGS__)
#define SCALED(...) WIDE(                                                                          \
    "scales": [0.6, 0.63, 0.66, 0.69, 0.72, 0.75, 0.78, 0.81, 0.84, 0.87, 0.9], __VA_ARGS__)

static const char lte[] = SCALED("extrinsic_max": 832);
static const char general[] = SCALED("extrinsic_max": 768);

static const char lte_logmap[] = WIDE(
    "extrinsic_max": 832,
    "correction": [10, 10, 10, 9, 9, 9, 9, 8, 8, 8, 8, 7, 7, 7, 7, 6, 6, 6, 6, 5, 5, 5, 5,
                   4, 4, 4, 4, 3, 3, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1]);

static const char narrow[] = TURBO(
    "channel_bits": 6, "metric_bits": 8, "metrics": "saturating",
    "extrinsic_bits": 7, "extrinsic_min": -64, "extrinsic_limit": "before-scaling",
    "scales": [0.625, 0.625, 0.6875, 0.6875, 0.75, 0.75, 0.75, 0.8125, 0.8125, 0.875]);
/* clang-format on */

const char *const softbit_ref_turbo_preset_names[] = {
    "none",  "lte",     "lte-8", "lte-logmap", "lte-batch", "lte-batch-8", "lte-batch-logmap",
    "turbo", "turbo-8", NULL};

const turbo_preset softbit_ref_turbo_presets[] = {
    {0},
    {KERNEL_LTE, 16, SOFTBIT_SCALED, lte},
    {KERNEL_LTE, 8, SOFTBIT_SCALED, narrow},
    {KERNEL_LTE, 16, SOFTBIT_LOGMAP, lte_logmap},
    {KERNEL_LTE_BATCH, 16, SOFTBIT_SCALED, lte},
    {KERNEL_LTE_BATCH, 8, SOFTBIT_SCALED, narrow},
    {KERNEL_LTE_BATCH, 16, SOFTBIT_LOGMAP, lte_logmap},
    {KERNEL_TURBO, 16, SOFTBIT_SCALED, general},
    {KERNEL_TURBO, 8, SOFTBIT_SCALED, narrow},
};

const char *const softbit_ref_ldpc_preset_names[] = {"none", "ldpc", "ldpc-maxlog", "ldpc-logmap",
                                                     NULL};

const softbit_algorithm softbit_ref_ldpc_presets[] = {SOFTBIT_SCALED, SOFTBIT_SCALED,
                                                      SOFTBIT_MAXLOG, SOFTBIT_LOGMAP};
