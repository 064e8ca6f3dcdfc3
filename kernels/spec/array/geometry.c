#include "spec/array/geometry.h"

softbit_status softbit_array_linear(softbit_position *positions, size_t antennas, float spacing) {
    if (!positions)
        return SOFTBIT_ERR_NULL;
    TRY(check_antenna_count(antennas));
    if (!at_most(spacing * (float)(antennas - 1), SOFTBIT_ARRAY_MAX_WAVELENGTHS))
        return SOFTBIT_ERR_ANTENNA_POSITION;
    for (size_t i = 0; i < antennas; i++)
        positions[i] = (softbit_position){spacing * (float)i, 0};
    return SOFTBIT_OK;
}

softbit_status softbit_array_circular(softbit_position *positions, size_t antennas, float radius) {
    if (!positions)
        return SOFTBIT_ERR_NULL;
    TRY(check_antenna_count(antennas));
    if (!at_most(radius, SOFTBIT_ARRAY_MAX_WAVELENGTHS))
        return SOFTBIT_ERR_ANTENNA_POSITION;
    for (size_t i = 0; i < antennas; i++) {
        const plane_vector u = direction_of(TURN * (double)i / (double)antennas);
        positions[i] = (softbit_position){(float)(radius * u.x), (float)(radius * u.y)};
    }
    return SOFTBIT_OK;
}
