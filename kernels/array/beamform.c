#include "array/shared.h"

softbit_status softbit_array_steer(const softbit_backend *backend, softbit_cf32 *steering,
                                   const softbit_position *positions, size_t antennas,
                                   float angle) {
    if (!backend || !steering)
        return SOFTBIT_ERR_NULL;
    TRY(check_positions(positions, antennas));
    TRY(check_angle(angle));
    softbit_position padded[SOFTBIT_ARRAY_MAX_ANTENNAS] = {{0}};
    softbit_cf32 response[SOFTBIT_ARRAY_MAX_ANTENNAS];
    const plane_vector u = direction_of(angle);
    const bearing towards = {.positions = memcpy(padded, positions, antennas * sizeof *positions),
                             .antennas = antennas,
                             .sine = (float)u.x,
                             .cosine = (float)u.y};
    SIMD_PICK(steering_kernels, backend)->steer(response, &towards, 1);
    memcpy(steering, response, antennas * sizeof *steering);
    return SOFTBIT_OK;
}

static softbit_status check_weights(const softbit_cf32 *weights, size_t antennas) {
    if (!weights)
        return SOFTBIT_ERR_NULL;
    TRY(check_antenna_count(antennas));
    for (size_t i = 0; i < antennas; i++) {
        if (__builtin_isunordered(weights[i].re, weights[i].im))
            return SOFTBIT_ERR_NAN;
        if (!at_most(weights[i].re, 0x1p15) || !at_most(weights[i].im, 0x1p15))
            return SOFTBIT_ERR_RANGE;
    }
    return SOFTBIT_OK;
}

softbit_status softbit_array_beamform_ci16(const softbit_backend *backend, softbit_ci16 *beam,
                                           const softbit_ci16 *snapshots,
                                           const softbit_cf32 *weights, size_t antennas,
                                           size_t count) {
    if (!backend || !beam || !snapshots)
        return SOFTBIT_ERR_NULL;
    TRY(check_weights(weights, antennas));
    const beam_kernels *kernels = SIMD_PICK(beam_kernels, backend);
    softbit_cf32 padded[SOFTBIT_ARRAY_MAX_ANTENNAS] = {{0}};
    fixed_weights fixed;
    kernels->quantise(&fixed, memcpy(padded, weights, antennas * sizeof *weights), antennas);
    const snapshot_rows rows = {snapshots, .stride = count, .antennas = antennas, .count = count};
    kernels->form_ci16(beam, &rows, &fixed);
    return SOFTBIT_OK;
}

softbit_status softbit_array_beamform_cf32(const softbit_backend *backend, softbit_cf32 *beam,
                                           const softbit_cf32 *snapshots,
                                           const softbit_cf32 *weights, size_t antennas,
                                           size_t count) {
    if (!backend || !beam || !snapshots)
        return SOFTBIT_ERR_NULL;
    TRY(check_weights(weights, antennas));
    SIMD_PICK(beam_kernels, backend)->form_cf32(beam, snapshots, weights, antennas, count);
    return SOFTBIT_OK;
}
