/**
 * Planar antenna arrays: their geometry, steering and beamforming.
 *
 * - Positions are in wavelengths. The origin is the phase reference.
 * - An angle is in radians, from the y axis towards the x axis: for a line along x, 0 is broadside.
 * - A wave from that angle reaches the antenna at (x, y) times exp(j 2 pi (x sin + y cos)).
 * - Snapshots come antenna by antenna: sample k of antenna i is at i * count + k.
 */
#ifndef SOFTBIT_ARRAY_H
#define SOFTBIT_ARRAY_H

#include <softbit/core.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_ARRAY_MAX_ANTENNAS 64
/** The largest magnitude of a coordinate. */
#define SOFTBIT_ARRAY_MAX_WAVELENGTHS 256

typedef struct softbit_position {
    float x, y;
} softbit_position;

/**
 * A line along the x axis, with its first antenna at the origin.
 *
 * @return Here and below: SOFTBIT_ERR_TOO_LARGE for too many antennas, SOFTBIT_ERR_RANGE for none,
 *         and SOFTBIT_ERR_ANTENNA_POSITION for a coordinate that is out of range.
 */
SOFTBIT_API softbit_status softbit_array_linear(softbit_position *positions, size_t antennas,
                                                float spacing);

/** A circle around the origin, with antenna i at the angle 2 pi i / antennas. */
SOFTBIT_API softbit_status softbit_array_circular(softbit_position *positions, size_t antennas,
                                                  float radius);

/**
 * The array's response to a wave from one angle. As weights, it points a beam there.
 *
 * @param steering [antennas] Output.
 * @param angle    Within +-4 pi; otherwise SOFTBIT_ERR_RANGE.
 *
 * @par Numerics
 * Within 1e-6, and 1.5e-6 more for each wavelength between the antenna and the origin.
 */
SOFTBIT_API softbit_status softbit_array_steer(const softbit_backend *backend,
                                               softbit_cf32 *steering,
                                               const softbit_position *positions, size_t antennas,
                                               float angle);

/**
 * Each snapshot's sum of conj(weight) times sample.
 *
 * @param beam      [count] Output, in the Q format of the snapshots, whichever that is.
 * @param snapshots [antennas count]
 * @param weights   [antennas] Each part within +-2^15; otherwise SOFTBIT_ERR_RANGE or _NAN.
 *
 * @par Numerics
 * For int16 the weights are rounded to 15 bits of their largest part. Nothing overflows, and the
 * sum is rounded to nearest and saturates. Every instruction set gives the same bits.
 */
SOFTBIT_API softbit_status softbit_array_beamform_ci16(const softbit_backend *backend,
                                                       softbit_ci16 *beam,
                                                       const softbit_ci16 *snapshots,
                                                       const softbit_cf32 *weights, size_t antennas,
                                                       size_t count);
SOFTBIT_API softbit_status softbit_array_beamform_cf32(const softbit_backend *backend,
                                                       softbit_cf32 *beam,
                                                       const softbit_cf32 *snapshots,
                                                       const softbit_cf32 *weights, size_t antennas,
                                                       size_t count);

SOFTBIT_END_DECLS
#endif
