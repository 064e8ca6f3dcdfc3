/**
 * OFDM and SC-FDMA modulation and demodulation, and the reference signals of LTE and NR.
 *
 * Sample n of a symbol, from n = -prefix to points - 1, is
 *
 *     sum of grid[i] exp(2 pi j f(i) n / points) / sqrt(points)
 *
 * where f(i) = i - subcarriers / 2 + offset, with the division rounded down and then changed as
 * `centre` says. So a grid's subcarriers rise in frequency. Exponents and numerics are those of
 * <softbit/fft.h>: all symbols and antennas of a call share one scale.
 */
#ifndef SOFTBIT_OFDM_H
#define SOFTBIT_OFDM_H

#include <softbit/fft.h>

SOFTBIT_BEGIN_DECLS

/** What lies at 0 Hz. */
typedef enum softbit_ofdm_centre {
    SOFTBIT_OFDM_PLAIN = 0,      /**< A subcarrier like any other, as in NR. */
    SOFTBIT_OFDM_DC_GAP = 1,     /**< Nothing: f(i) >= 0 moves up by 1, as in LTE's downlink. */
    SOFTBIT_OFDM_HALF_SHIFT = 2, /**< Every f(i) moves up by 1/2, as in LTE's uplink. */
} softbit_ofdm_centre;

/**
 * At least what softbit_ofdm_size() asks for, on any instruction set. `precoded_subcarriers` is
 * `subcarriers` if any symbol is precoded, and otherwise 0.
 */
#define SOFTBIT_OFDM_BYTES(points, precoded_subcarriers)                                           \
    SOFTBIT_OBJECT_(SOFTBIT_STRUCT_(4, 64) + SOFTBIT_FFT_(points) +                                \
                    2 * SOFTBIT_BUFFER_(4 * (size_t)(points) + SOFTBIT_VECTORS_(1)) +              \
                    ((precoded_subcarriers) > 0 ? SOFTBIT_FFT_(precoded_subcarriers) : 0))

typedef struct softbit_ofdm softbit_ofdm;

/** LTE's 20 MHz uplink has 2048 points, 1200 subcarriers, and prefixes of 144 and 160. */
typedef struct softbit_ofdm_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t points;      /**< The size of the FFT. It has no default. */
    uint32_t subcarriers; /**< Those in the grid. Default: all, less a DC gap. */
    int32_t offset;       /**< Moves them up, for a grid that is not centred. */
    softbit_ofdm_centre centre;
    uint32_t prefix;      /**< Samples in the cyclic prefix, at most `points`. */
    uint32_t long_prefix; /**< The same for symbols 0, `period`, 2 `period`... Default `prefix`. */
    uint32_t period;      /**< Default 7, as in LTE. In NR it is 7 * 2^numerology. */
    /**
     * The demodulator's window starts this many samples early, inside the prefix, so that a signal
     * may arrive early too. The phase slope that this causes is taken out.
     */
    uint32_t advance;
    /**
     * SC-FDMA: symbol l has transform precoding if bit l mod `period` is set, or always if all bits
     * are. LTE's PUSCH has 0x77, since symbol 3 is its pilot. A receiver that equalises leaves this
     * 0, and calls softbit_fft_inverse() afterwards.
     */
    uint32_t precoded;
} softbit_ofdm_config;

/**
 * @return SOFTBIT_ERR_FFT_POINTS for `points`, or for precoded `subcarriers`;
 *         SOFTBIT_ERR_SUBCARRIERS if they do not fit; SOFTBIT_ERR_PREFIX.
 */
SOFTBIT_API softbit_status softbit_ofdm_size(size_t *bytes, const softbit_ofdm_config *config);
SOFTBIT_API softbit_status softbit_ofdm_init(softbit_ofdm **ofdm, void *memory, size_t bytes,
                                             const softbit_ofdm_config *config);
SOFTBIT_API softbit_status softbit_ofdm_create(softbit_ofdm **ofdm,
                                               const softbit_ofdm_config *config);
SOFTBIT_API void softbit_ofdm_destroy(softbit_ofdm *ofdm);

/** The samples in `symbols` symbols from number `first_symbol` on, with their prefixes. */
SOFTBIT_API softbit_status softbit_ofdm_length(size_t *length, const softbit_ofdm_config *config,
                                               size_t first_symbol, size_t symbols);

/**
 * From samples to a grid, and the way back. The two must not overlap. An object keeps the tables of
 * its last direction, so a radio that does both is faster with two.
 *
 * @param grid          [antennas][symbols][subcarriers]
 * @param safe_exponent Output, or NULL, as in softbit_fft_forward().
 * @param samples       [antennas][stride] Each row starts with the prefix of `first_symbol`.
 * @param stride        At least softbit_ofdm_length(). With one antenna it is not used.
 * @param first_symbol  Its number in the frame, which says where the long prefixes are.
 * @param exponent      -31 to 31, or SOFTBIT_EXPONENT_AUTO. At 0, a Q12 grid gives Q12 samples.
 * @return SOFTBIT_ERR_EXPONENT or SOFTBIT_ERR_STRIDE.
 */
SOFTBIT_API softbit_status softbit_ofdm_demodulate(softbit_ofdm *ofdm, softbit_ci16 *grid,
                                                   int *safe_exponent, const softbit_ci16 *samples,
                                                   size_t antennas, size_t stride,
                                                   size_t first_symbol, size_t symbols,
                                                   int exponent);
SOFTBIT_API softbit_status softbit_ofdm_modulate(softbit_ofdm *ofdm, softbit_ci16 *samples,
                                                 int *safe_exponent, const softbit_ci16 *grid,
                                                 size_t antennas, size_t stride,
                                                 size_t first_symbol, size_t symbols, int exponent);

/* ---- Reference signals: in Q12, of magnitude 1, with each part within 0.51 of a step ---- */

/**
 * exp(-pi j root m (m + length mod 2) / length), for `count` values of m from `first` on. It
 * repeats after `length` values. LTE's primary synchronisation signal has length 63 and root 25, 29
 * or 34, and leaves out m = 31.
 *
 * @return SOFTBIT_ERR_ZADOFF_CHU unless 0 < root < length <= 65536, with no common factor.
 */
SOFTBIT_API softbit_status softbit_zadoff_chu(const softbit_backend *backend, softbit_ci16 *pilots,
                                              size_t first, size_t count, uint32_t length,
                                              uint32_t root);

/**
 * (1 - 2 c[2m] + j (1 - 2 c[2m + 1])) / sqrt(2), for `count` values of m from `first` on, where c
 * is the scrambler's Gold sequence. These are LTE's downlink pilots, and most of NR's.
 *
 * @return SOFTBIT_ERR_C_INIT from 2^31 on, or SOFTBIT_ERR_TOO_LARGE for `first` above 2^24.
 */
SOFTBIT_API softbit_status softbit_gold_pilots(const softbit_backend *backend, softbit_ci16 *pilots,
                                               size_t first, size_t count, uint32_t c_init);

/**
 * The uplink reference signal of TS 36.211 5.5.1. From 36 subcarriers on, it is NR's too.
 *
 * @param subcarriers  A multiple of 12, up to 3300.
 * @param group        u, 0 to 29.
 * @param number       v: 0, or from 72 subcarriers on also 1.
 * @param cyclic_shift 0 to 11: subcarrier n is turned by n * cyclic_shift / 12 of a circle.
 * @return SOFTBIT_ERR_BASE_SEQUENCE for any other value.
 */
SOFTBIT_API softbit_status softbit_lte_base_sequence(const softbit_backend *backend,
                                                     softbit_ci16 *pilots, size_t subcarriers,
                                                     uint32_t group, uint32_t number,
                                                     uint32_t cyclic_shift);

typedef struct softbit_lte_pusch_pilot_config {
    uint32_t size;
    uint32_t cell_id;          /**< 0 to 503. */
    uint32_t group_assignment; /**< Delta_ss, 0 to 29. */
    uint32_t cyclic_shift;     /**< n_DMRS(1) + n_DMRS(2), in twelfths: not the fields' codes. */
    bool group_hopping, sequence_hopping;
    uint16_t slot_symbols; /**< 7, the default, or 6 with the extended prefix. */
} softbit_lte_pusch_pilot_config;

/**
 * The pilot of one layer of LTE's PUSCH in slot 0 to 19 of a frame: TS 36.211 5.5.2.1.
 *
 * @return SOFTBIT_ERR_BASE_SEQUENCE for `subcarriers`, or SOFTBIT_ERR_PUSCH_PILOT.
 */
SOFTBIT_API softbit_status softbit_lte_pusch_pilots(const softbit_backend *backend,
                                                    softbit_ci16 *pilots, size_t subcarriers,
                                                    uint32_t slot,
                                                    const softbit_lte_pusch_pilot_config *config);

SOFTBIT_END_DECLS
#endif
