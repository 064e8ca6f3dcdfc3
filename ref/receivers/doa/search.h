/* The search for the likeliest channel, by grids and golden sections. It uses no derivative. */
#ifndef SOFTBIT_REF_DOA_SEARCH_H
#define SOFTBIT_REF_DOA_SEARCH_H

#include "ref/receivers/doa/likelihood.h"

/* A first estimate, from the beam's power alone. Sets the result's `ambiguous`, and its
 * `alternative` to the second peak, or to NaN if there is none. */
ref_doa_channel softbit_ref_doa_scan(const ref_doa_frame *frame, softbit_doa_result *result);

/* From there to the highest of the likelihood's hills, and to its top. */
void softbit_ref_doa_estimate(const ref_doa_frame *frame, ref_doa_channel *channel);

/* To the top of the nearest hill: in the phase and gain unless they are given, and in the angle if
 * `move_angle`. */
void softbit_ref_doa_refine(const ref_doa_frame *frame, ref_doa_channel *channel, bool move_angle);

/* A change of angle over which the likelihood is as good as a parabola. */
double softbit_ref_doa_small_angle(const ref_doa_frame *frame, const ref_doa_channel *channel);

/* -1 over the likelihood's second derivative in the angle; infinite unless that is negative. */
double softbit_ref_doa_variance(const ref_doa_frame *frame, const ref_doa_channel *channel);

#endif
