#include <softbit/ref/array.h>

#include "ref/array/response.h"
#include "spec/array/geometry.h"

softbit_status softbit_ref_array_steer(softbit_cf64 *steering, const softbit_position *positions,
                                       size_t antennas, double angle) {
    if (!steering)
        return SOFTBIT_ERR_NULL;
    TRY(check_positions(positions, antennas));
    TRY(check_angle(angle));
    for (size_t i = 0; i < antennas; i++) {
        const double phase = phase_at(positions[i], (softbit_position){0, 0}, angle);
        steering[i] = (softbit_cf64){cos(phase), sin(phase)};
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_array_beamform(softbit_cf64 *beam, const softbit_cf64 *snapshots,
                                          const softbit_cf64 *weights, size_t antennas,
                                          size_t count) {
    if (!beam || !snapshots || !weights)
        return SOFTBIT_ERR_NULL;
    TRY(check_antenna_count(antennas));
    for (size_t k = 0; k < count; k++) {
        softbit_cf64 sum = {0, 0};
        for (size_t i = 0; i < antennas; i++) {
            const softbit_cf64 w = weights[i], y = snapshots[i * count + k];
            sum.re += w.re * y.re + w.im * y.im;
            sum.im += w.re * y.im - w.im * y.re;
        }
        beam[k] = sum;
    }
    return SOFTBIT_OK;
}
