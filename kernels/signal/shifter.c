#include "signal/shifter.h"

#include "core/config.h"
#include "fft/shared_chirp.h"

struct softbit_shifter {
    const softbit_backend *backend;
    uint32_t step;
    uint32_t phase; /* at the block's start */
    uint32_t place; /* of the next sample in the block */
    shifter_table table;
};

softbit_status softbit_shifter_build(arena *memory, const void *code, const void *given) {
    (void)code;
    softbit_shifter_config config;
    const softbit_backend *backend;
    TRY(READ_CONFIG(config, given));
    TRY(softbit_backend_get(&backend, config.isa));
    softbit_shifter *shifter = ARENA_TAKE(memory, softbit_shifter, 1);
    if (!shifter)
        return SOFTBIT_OK;
    memset(shifter, 0, sizeof *shifter);
    shifter->backend = backend;
    return softbit_shifter_set_step(shifter, config.step);
}

softbit_status softbit_shifter_size(size_t *bytes, const softbit_shifter_config *config) {
    return object_size(softbit_shifter_build, bytes, NULL, config);
}

softbit_status softbit_shifter_init(softbit_shifter **shifter, void *memory, size_t bytes,
                                    const softbit_shifter_config *config) {
    return object_init(softbit_shifter_build, shifter, memory, bytes, NULL, config);
}

softbit_status softbit_shifter_set_phase(softbit_shifter *shifter, uint32_t phase) {
    if (!shifter)
        return SOFTBIT_ERR_NULL;
    shifter->phase = phase;
    shifter->place = 0;
    return SOFTBIT_OK;
}

static void write_phasors(const softbit_shifter *shifter, softbit_ci16 *phasors, size_t count,
                          uint32_t phase, uint32_t step) {
    const chirp tone = {(uint64_t)phase << 32, (uint64_t)step << 32, 0};
    softbit_write_chirp(shifter->backend, phasors, count, tone, 15);
}

softbit_status softbit_shifter_set_step(softbit_shifter *shifter, uint32_t step) {
    if (!shifter)
        return SOFTBIT_ERR_NULL;
    const uint32_t phase = shifter->phase + shifter->place * shifter->step;
    shifter->step = step;
    write_phasors(shifter, shifter->table.cosines, SHIFTER_BLOCK, 0, step);
    for (size_t i = 0; i < SHIFTER_BLOCK; i++) {
        const softbit_ci16 phasor = shifter->table.cosines[i];
        shifter->table.cosines[i] = (softbit_ci16){phasor.re, phasor.re};
        shifter->table.sines[i] = (softbit_ci16){(int16_t)-phasor.im, phasor.im};
    }
    return softbit_shifter_set_phase(shifter, phase);
}

softbit_status softbit_shift(softbit_shifter *shifter, softbit_ci16 *shifted,
                             const softbit_ci16 *samples, size_t count) {
    if (!shifter || !shifted || !samples)
        return SOFTBIT_ERR_NULL;
    const shifter_kernels *kernels = SIMD_PICK(shifter_kernels, shifter->backend);
    const uint32_t block_step = SHIFTER_BLOCK * shifter->step;
    for (size_t done = 0; done < count;) {
        softbit_ci16 starts[16];
        const size_t blocks =
            min_size(divide_up(shifter->place + count - done, SHIFTER_BLOCK), COUNT_OF(starts));
        write_phasors(shifter, starts, blocks, shifter->phase, block_step);
        for (size_t block = 0; block < blocks; block++) {
            const size_t some = min_size(count - done, SHIFTER_BLOCK - shifter->place);
            kernels->shift(shifted + done, samples + done, &shifter->table, starts[block],
                           shifter->place, some);
            done += some;
            shifter->place = (uint32_t)(shifter->place + some) % SHIFTER_BLOCK;
            if (shifter->place == 0)
                shifter->phase += block_step;
        }
    }
    return SOFTBIT_OK;
}
