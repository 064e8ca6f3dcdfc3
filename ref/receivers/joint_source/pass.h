/* The part of the reference that the tests compare with an exhaustive search. */
#ifndef SOFTBIT_REF_JOINT_SOURCE_PASS_H
#define SOFTBIT_REF_JOINT_SOURCE_PASS_H

#include <softbit/ref/joint_source.h>

/**
 * The joint decoder alone, ideal, for one pass over `steps` bits and the first encoder's tail.
 *
 * @param extrinsic [steps] Infinite for a bit that the source code makes certain.
 * @param input     [steps] The systematic plus prior LLRs.
 * @param parity    [steps]
 * @param tail      [6] Each of the tail's three inputs, and after each its parity.
 */
softbit_status softbit_ref_joint_source_pass(softbit_ref_joint_source_receiver *receiver,
                                             double *extrinsic, const double *input,
                                             const double *parity, const double *tail, size_t steps,
                                             softbit_algorithm algorithm);

#endif
