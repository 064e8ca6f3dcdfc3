/* How a table names a lane of a part for v16_pick_lanes(): by its two bytes. Code that fills such
 * tables is compiled once, so this is the same on every instruction set. */
#ifndef SOFTBIT_SIMD_LANE_PICK_H
#define SOFTBIT_SIMD_LANE_PICK_H

#define LANE_PICK(lane) (0x0100 + 0x0202 * (lane))

#endif
