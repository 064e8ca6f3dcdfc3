/* The _BYTES macros of version 0.1.0, which are compiled into users' programs. They never change.
 */
#ifndef SOFTBIT_TESTS_RELEASED_BYTES_H
#define SOFTBIT_TESTS_RELEASED_BYTES_H

#include <softbit/softbit.h>

#define RELEASED_COLOURED_NOISE_RECEIVER_BYTES(k, order)                                           \
    (66 * (size_t)(k) + 16384 +                                                                    \
     ((size_t)((k) < 512 ? (k) : 512) + 80) * (640 + (128 << (order)) + ((order) < 2 ? 256 : 0)))
#define RELEASED_CONV_DECODER_BYTES(constraint_length, n, max_k)                                   \
    (64 *                                                                                          \
     (((size_t)((max_k) < 512 ? (max_k) : 512) + 176) * (4 * (n) + 8) +                            \
      ((size_t)((max_k) < 512 ? (max_k) : 512) + 24) * ((1 << (constraint_length)) / 16 + 9) +     \
      512))
#define RELEASED_DOA_RECEIVER_BYTES(decoder_bytes, antennas, max_snapshots)                        \
    ((4 * (size_t)(antennas) + 84) * ((size_t)(max_snapshots) + 16) +                              \
     4 * (size_t)(antennas) * ((antennas) + 40) + 2048 + (decoder_bytes))
#define RELEASED_JOINT_SOURCE_RECEIVER_BYTES(k, nodes)                                             \
    (8192 + 31 * (size_t)(k) + RELEASED_TURBO_DECODER_BYTES(k, SOFTBIT_LTE_CODE_BITS(k), 2, 3) +   \
     RELEASED_SISO_BYTES(8 * (nodes), 16 * (nodes), 2, 0, k))
#define RELEASED_JOINT_SOURCE_TRANSMITTER_BYTES(k) (2048 + 13 * (size_t)(k))
#define RELEASED_LTE_DECODER_BYTES(max_tbs)                                                        \
    (22528 + (size_t)(max_tbs) / 7 + 12 * (size_t)RELEASED_LTE_K_BOUND(max_tbs) +                  \
     RELEASED_LTE_TURBO_DECODER_BYTES(RELEASED_LTE_K_BOUND(max_tbs)))
#define RELEASED_LTE_ENCODER_BYTES(max_tbs) (12288 + (size_t)(max_tbs) / 7)
#define RELEASED_LTE_HARQ_BYTES(max_tbs) (1024 + 25 * (size_t)(max_tbs) / 4)
#define RELEASED_LTE_K_BOUND(max_tbs) ((max_tbs) < 6056 ? (max_tbs) + 88 : SOFTBIT_LTE_MAX_K)
#define RELEASED_LTE_TURBO_BATCH_BYTES(max_k)                                                      \
    (RELEASED_LTE_TURBO_DECODER_BYTES(max_k) + 8192 +                                              \
     SOFTBIT_FAMILY_LANES_ * (2560 + 12 * (size_t)((max_k) < 2048 ? (max_k) : 2048)))
#define RELEASED_LTE_TURBO_DECODER_BYTES(max_k)                                                    \
    (SOFTBIT_FAMILY_LANES_ > 8 ? 131072 : (max_k) <= 1024 ? 29760 : 26624 + 16 * (size_t)(max_k))
#define RELEASED_MMSE_BYTES(antennas, streams, max_filters)                                        \
    (512 + 128 * (size_t)((antennas) + (streams) * ((antennas) + (streams) + 7)) +                 \
     8 * (size_t)(max_filters) * (streams) * ((antennas) + (streams) + 3))
#define RELEASED_ROTATED_RECEIVER_BYTES(k, blocks, exact_bits)                                     \
    (8192 + 4096 * ((size_t)(k) + 4) + 840 * (size_t)(blocks) * ((blocks) + 1) +                   \
     RELEASED_MMSE_BYTES(2 * (blocks), blocks, 32) +                                               \
     ((size_t)(192 + 4 * (blocks)) << (exact_bits)))
#define RELEASED_ROTATED_TRANSMITTER_BYTES(k, blocks)                                              \
    (1024 + 35 * ((size_t)(k) + 4) + 512 * (size_t)(blocks) * (blocks))
#define RELEASED_SISO_BYTES(states, branch_count, bits, metric_count, max_steps)                   \
    (64 * (((size_t)((max_steps) < 512 ? (max_steps) : 512) + 168) *                               \
               (4 * (bits) + (metric_count) + 4) +                                                 \
           ((size_t)((max_steps) < 192 ? (max_steps)                                               \
                     : (states) > 16   ? 192                                                       \
                                       : 384) +                                                      \
            14) *                                                                                  \
               ((states) + 1) +                                                                    \
           9 * (size_t)(branch_count) + 256))
#define RELEASED_SPACE_TIME_RECEIVER_BYTES(decoder_bytes, length, symbols, antennas, streams,      \
                                           fading_blocks)                                          \
    (1536 + (size_t)(decoder_bytes) + 2 * (size_t)(length) + 28 * (size_t)(symbols) +              \
     RELEASED_MMSE_BYTES(antennas, streams, fading_blocks))
#define RELEASED_SPACE_TIME_TRANSMITTER_BYTES(encoder_bytes, length)                               \
    (384 + (size_t)(encoder_bytes) + (length) / 8)
#define RELEASED_TURBO_DECODER_BYTES(k, length, parities, memory)                                  \
    (8192 + 8 * (size_t)(length) + ((size_t)(k) + (k) / 64 + 640) * (44 + 20 * (parities)) +       \
     ((size_t)64 << (memory)) *                                                                    \
         (((k) < 3000 * (memory) ? (k) / 32 : 96 * (memory)) + (size_t)(k) / 768 + 40))
#define RELEASED_TURBO_ENCODER_BYTES(k, length, parities)                                          \
    (5120 + (size_t)(k) * (11 + (parities)) + 4 * (size_t)(length))

/* Those that followed it. */
#define RELEASED_LDPC_DECODER_BYTES(max_lifting)                                                   \
    (10240 + 484 * (((size_t)(max_lifting) + 63) / 64 * 64))
#define RELEASED_LDPC_ENCODER_BYTES 15360
#define RELEASED_LTE_HARQ8_BYTES(max_tbs) (1024 + 13 * (size_t)(max_tbs) / 4)
#define RELEASED_NR_DECODER_BYTES(max_tbs)                                                         \
    (26624 + (size_t)(max_tbs) / 7 + 132 * RELEASED_NR_LIFTING_BOUND(max_tbs) +                    \
     RELEASED_LDPC_DECODER_BYTES(RELEASED_NR_LIFTING_BOUND(max_tbs)))
#define RELEASED_NR_ENCODER_BYTES(max_tbs)                                                         \
    (9216 + (size_t)(max_tbs) / 7 + RELEASED_LDPC_ENCODER_BYTES)
#define RELEASED_NR_HARQ8_BYTES(max_tbs)                                                           \
    (1024 + (size_t)(max_tbs) / 7 +                                                                \
     50 * RELEASED_NR_LIFTING_BOUND(max_tbs) * (((size_t)(max_tbs) + 3839) / 3816))
#define RELEASED_NR_LIFTING_BOUND(max_tbs)                                                         \
    ((max_tbs) < 2816 ? (size_t)(max_tbs) / 8 + 32 : (size_t)SOFTBIT_LDPC_NR_MAX_LIFTING)
#define RELEASED_POLAR_DECODER_BYTES(max_length, max_list, one_at_a_time)                          \
    (((size_t)(max_length) + 32) * (!(one_at_a_time) ? 56 + 8 * SOFTBIT_FAMILY_LANES_              \
                                    : (max_list) > 8 ? 104                                         \
                                                     : 56) +                                       \
     5120)
#define RELEASED_VITERBI_BYTES(constraint_length, n, max_k)                                        \
    ((((size_t)(max_k) + ((max_k) < 512 ? (size_t)(max_k) : 512) / 2) / ((constraint_length)-1) +  \
      6) *                                                                                         \
         ((size_t)1 << (constraint_length)) +                                                      \
     ((size_t)(max_k) + 8) * (((n) > 4 ? 32 : 1 << (n)) + 2) +                                     \
     (size_t)((n) > 4 ? 2 : 1) * ((constraint_length) + 2) *                                       \
         ((1 << (constraint_length)) + 4 * SOFTBIT_FAMILY_LANES_) +                                \
     1920)
#define RELEASED_VITERBI_STREAM_BYTES(constraint_length, n)                                        \
    (RELEASED_VITERBI_BYTES(constraint_length, n, SOFTBIT_VITERBI_STREAM_MAX_DELAY) +              \
     6400 * (size_t)(n) + 2048)

#endif
