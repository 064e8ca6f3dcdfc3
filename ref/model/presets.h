/* softbit's own kernels, as sections of an arithmetic file. */
#ifndef SOFTBIT_REF_MODEL_PRESETS_H
#define SOFTBIT_REF_MODEL_PRESETS_H

#include <softbit/core.h>

/* Whose choices of step, windows and warm-up fill the keys that the preset leaves out. */
typedef enum { KERNEL_LTE, KERNEL_LTE_BATCH, KERNEL_TURBO } turbo_kernel;

typedef struct {
    turbo_kernel kernel;
    uint32_t metric_bits;
    softbit_algorithm algorithm;
    const char *keys;
} turbo_preset;

/* In the same order. The first is "none". */
extern const char *const softbit_ref_turbo_preset_names[];
extern const turbo_preset softbit_ref_turbo_presets[];

extern const char *const softbit_ref_ldpc_preset_names[];
extern const softbit_algorithm softbit_ref_ldpc_presets[];

#endif
