/** The references of <softbit/array.h>. */
#ifndef SOFTBIT_REF_ARRAY_H
#define SOFTBIT_REF_ARRAY_H

#include <softbit/array.h>
#include <softbit/ref/core.h>

SOFTBIT_BEGIN_DECLS

SOFTBIT_API softbit_status softbit_ref_array_steer(softbit_cf64 *steering,
                                                   const softbit_position *positions,
                                                   size_t antennas, double angle);

SOFTBIT_API softbit_status softbit_ref_array_beamform(softbit_cf64 *beam,
                                                      const softbit_cf64 *snapshots,
                                                      const softbit_cf64 *weights, size_t antennas,
                                                      size_t count);

SOFTBIT_END_DECLS
#endif
