/** The reference of <softbit/joint_source.h>, and the measure of its symbol errors. */
#ifndef SOFTBIT_REF_JOINT_SOURCE_H
#define SOFTBIT_REF_JOINT_SOURCE_H

#include <softbit/joint_source.h>
#include <softbit/ref/core.h>

SOFTBIT_BEGIN_DECLS

/** The fewest insertions, deletions and substitutions that turn one list into the other. */
SOFTBIT_API softbit_status softbit_ref_levenshtein(size_t *distance, const uint8_t *sent,
                                                   const uint8_t *received, size_t sent_count,
                                                   size_t received_count);

SOFTBIT_API softbit_status softbit_ref_joint_source_transmit(
    softbit_cf64 *samples, const uint8_t *bits, const softbit_joint_source_config *config);

typedef struct softbit_ref_joint_source_receiver softbit_ref_joint_source_receiver;

SOFTBIT_API softbit_status softbit_ref_joint_source_receiver_create(
    softbit_ref_joint_source_receiver **receiver, const softbit_joint_source_config *config);
SOFTBIT_API void
softbit_ref_joint_source_receiver_destroy(softbit_ref_joint_source_receiver *receiver);

/** The ideal decoder. */
SOFTBIT_API softbit_status softbit_ref_joint_source_decode(
    softbit_ref_joint_source_receiver *receiver, uint8_t *bits, double *soft,
    softbit_turbo_result *result, const double *llr, const softbit_joint_source_options *options);

/**
 * The same with the kernel's windows, rounding and limits. Max-Log, scaled or not, then has the
 * kernel's soft output, bit for bit.
 */
SOFTBIT_API softbit_status softbit_ref_joint_source_decode_bit_true(
    softbit_ref_joint_source_receiver *receiver, uint8_t *bits, double *soft,
    softbit_turbo_result *result, const double *llr, const softbit_joint_source_options *options);

/** The ideal demapper and decoder. */
SOFTBIT_API softbit_status softbit_ref_joint_source_receive(
    softbit_ref_joint_source_receiver *receiver, uint8_t *bits, double *soft,
    softbit_turbo_result *result, const softbit_cf64 *samples, double noise_variance,
    const softbit_joint_source_options *options);

SOFTBIT_END_DECLS
#endif
