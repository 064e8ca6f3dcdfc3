/* Transport block sizes: TS 38.214 5.1.3 and 6.1.4. */
#include "spec/nr/arguments.h"

size_t softbit_nr_tbs_at_least(size_t n, float code_rate) {
    for (size_t tbs = round_up(min_size(n, SOFTBIT_NR_MAX_TBS + 1), 8); tbs <= SOFTBIT_NR_MAX_TBS;
         tbs += 8)
        if (check_nr_size(tbs, code_rate) == SOFTBIT_OK)
            return tbs;
    return 0;
}

size_t softbit_nr_tbs_at_most(size_t n, float code_rate) {
    size_t tbs = min_size(n, SOFTBIT_NR_MAX_TBS) / 8 * 8;
    while (tbs > 0 && check_nr_size(tbs, code_rate) != SOFTBIT_OK)
        tbs -= 8;
    return tbs;
}

/* ---- Modulation and coding schemes ---- */

enum { MCS_INDICES = 29, RATE_BITS = 11 };

typedef struct {
    uint8_t symbol_bits; /* 0 where the index is reserved; 1 where tp-pi2BPSK chooses 1 or 2 */
    uint16_t rate_q11;
} scheme;

/* As the standard lists it: Qm, and R times 1024. */
#define MCS(symbol_bits, rate)                                                                     \
    { symbol_bits, (uint16_t)(2 * (rate)) }

static const scheme schemes[][MCS_INDICES] = {
    [SOFTBIT_NR_MCS_QAM64] = {MCS(2, 120), MCS(2, 157), MCS(2, 193), MCS(2, 251), MCS(2, 308),
                              MCS(2, 379), MCS(2, 449), MCS(2, 526), MCS(2, 602), MCS(2, 679),
                              MCS(4, 340), MCS(4, 378), MCS(4, 434), MCS(4, 490), MCS(4, 553),
                              MCS(4, 616), MCS(4, 658), MCS(6, 438), MCS(6, 466), MCS(6, 517),
                              MCS(6, 567), MCS(6, 616), MCS(6, 666), MCS(6, 719), MCS(6, 772),
                              MCS(6, 822), MCS(6, 873), MCS(6, 910), MCS(6, 948)},
    [SOFTBIT_NR_MCS_QAM256] = {MCS(2, 120),   MCS(2, 193),   MCS(2, 308), MCS(2, 449), MCS(2, 602),
                               MCS(4, 378),   MCS(4, 434),   MCS(4, 490), MCS(4, 553), MCS(4, 616),
                               MCS(4, 658),   MCS(6, 466),   MCS(6, 517), MCS(6, 567), MCS(6, 616),
                               MCS(6, 666),   MCS(6, 719),   MCS(6, 772), MCS(6, 822), MCS(6, 873),
                               MCS(8, 682.5), MCS(8, 711),   MCS(8, 754), MCS(8, 797), MCS(8, 841),
                               MCS(8, 885),   MCS(8, 916.5), MCS(8, 948)},
    [SOFTBIT_NR_MCS_QAM64_LOW_SE] = {MCS(2, 30),  MCS(2, 40),  MCS(2, 50),  MCS(2, 64),
                                     MCS(2, 78),  MCS(2, 99),  MCS(2, 120), MCS(2, 157),
                                     MCS(2, 193), MCS(2, 251), MCS(2, 308), MCS(2, 379),
                                     MCS(2, 449), MCS(2, 526), MCS(2, 602), MCS(4, 340),
                                     MCS(4, 378), MCS(4, 434), MCS(4, 490), MCS(4, 553),
                                     MCS(4, 616), MCS(6, 438), MCS(6, 466), MCS(6, 517),
                                     MCS(6, 567), MCS(6, 616), MCS(6, 666), MCS(6, 719),
                                     MCS(6, 772)},
    [SOFTBIT_NR_MCS_QAM1024] = {MCS(2, 120),  MCS(2, 193),    MCS(2, 449), MCS(4, 378),
                                MCS(4, 490),  MCS(4, 616),    MCS(6, 466), MCS(6, 517),
                                MCS(6, 567),  MCS(6, 616),    MCS(6, 666), MCS(6, 719),
                                MCS(6, 772),  MCS(6, 822),    MCS(6, 873), MCS(8, 682.5),
                                MCS(8, 711),  MCS(8, 754),    MCS(8, 797), MCS(8, 841),
                                MCS(8, 885),  MCS(8, 916.5),  MCS(8, 948), MCS(10, 805.5),
                                MCS(10, 853), MCS(10, 900.5), MCS(10, 948)},
    [SOFTBIT_NR_MCS_PRECODED] = {MCS(1, 240), MCS(1, 314), MCS(2, 193), MCS(2, 251), MCS(2, 308),
                                 MCS(2, 379), MCS(2, 449), MCS(2, 526), MCS(2, 602), MCS(2, 679),
                                 MCS(4, 340), MCS(4, 378), MCS(4, 434), MCS(4, 490), MCS(4, 553),
                                 MCS(4, 616), MCS(4, 658), MCS(6, 466), MCS(6, 517), MCS(6, 567),
                                 MCS(6, 616), MCS(6, 666), MCS(6, 719), MCS(6, 772), MCS(6, 822),
                                 MCS(6, 873), MCS(6, 910), MCS(6, 948)},
    [SOFTBIT_NR_MCS_PRECODED_LOW_SE] = {MCS(1, 60),  MCS(1, 80),  MCS(1, 100), MCS(1, 128),
                                        MCS(1, 156), MCS(1, 198), MCS(2, 120), MCS(2, 157),
                                        MCS(2, 193), MCS(2, 251), MCS(2, 308), MCS(2, 379),
                                        MCS(2, 449), MCS(2, 526), MCS(2, 602), MCS(2, 679),
                                        MCS(4, 378), MCS(4, 434), MCS(4, 490), MCS(4, 553),
                                        MCS(4, 616), MCS(4, 658), MCS(4, 699), MCS(4, 772),
                                        MCS(6, 567), MCS(6, 616), MCS(6, 666), MCS(6, 772)},
};

static softbit_status look_up_scheme(scheme *found, const softbit_nr_allocation *allocation) {
    if ((size_t)allocation->mcs_table >= COUNT_OF(schemes) || allocation->mcs >= MCS_INDICES)
        return SOFTBIT_ERR_MCS;
    *found = schemes[allocation->mcs_table][allocation->mcs];
    if (found->symbol_bits == 1 && !allocation->pi2_bpsk)
        *found = (scheme){2, found->rate_q11 / 2};
    return found->symbol_bits > 0 ? SOFTBIT_OK : SOFTBIT_ERR_MCS;
}

/* ---- From N_info to a size ---- */

/* For n above 0. */
static unsigned floor_log2(uint32_t n) { return 31 - (unsigned)__builtin_clz(n); }

/* Step 3. */
static uint32_t small_size(uint32_t info) {
    static const uint16_t sizes[] = {
        24,   32,   40,   48,   56,   64,   72,   80,   88,   96,   104,  112,  120,  128,
        136,  144,  152,  160,  168,  176,  184,  192,  208,  224,  240,  256,  272,  288,
        304,  320,  336,  352,  368,  384,  408,  432,  456,  480,  504,  528,  552,  576,
        608,  640,  672,  704,  736,  768,  808,  848,  888,  928,  984,  1032, 1064, 1128,
        1160, 1192, 1224, 1256, 1288, 1320, 1352, 1416, 1480, 1544, 1608, 1672, 1736, 1800,
        1864, 1928, 2024, 2088, 2152, 2216, 2280, 2408, 2472, 2536, 2600, 2664, 2728, 2792,
        2856, 2976, 3104, 3240, 3368, 3496, 3624, 3752, 3824};
    const unsigned n = info < 512 ? 3 : floor_log2(info) - 6;
    const uint16_t *size = sizes;
    while (*size < info >> n << n)
        size++;
    return *size;
}

/* Step 4. A tie rounds up, so the fraction of N_info makes no difference. */
static uint32_t large_size(uint32_t info, bool is_low_rate) {
    const unsigned n = floor_log2(info - 24) - 5;
    const size_t bits = max_size(3840, (info - 24 + (1U << n) / 2) >> n << n) + 24;
    const size_t blocks = is_low_rate   ? divide_up(bits, 3816)
                          : bits > 8448 ? divide_up(bits, 8424)
                                        : 1;
    return (uint32_t)(round_up(bits, 8 * blocks) - 24);
}

static softbit_status read_allocation(softbit_nr_allocation *known,
                                      const softbit_nr_allocation *given) {
    TRY(READ_CONFIG(*known, given));
    if (known->layers > SOFTBIT_NR_MAX_LAYERS)
        return SOFTBIT_ERR_LAYERS;
    if (known->layers == 0)
        known->layers = 1;
    const bool fits =
        known->resource_blocks >= 1 && known->resource_blocks <= 275 && known->ofdm_symbols <= 14 &&
        known->tb_scaling <= 2 && known->overhead_elements <= 18 &&
        known->overhead_elements % 6 == 0 &&
        (uint64_t)known->dmrs_elements + known->overhead_elements < 12 * known->ofdm_symbols;
    return fits ? SOFTBIT_OK : SOFTBIT_ERR_ALLOCATION;
}

softbit_status softbit_nr_transmission_get(softbit_nr_transmission *transmission,
                                           const softbit_nr_allocation *allocation) {
    if (!transmission || !allocation)
        return SOFTBIT_ERR_NULL;
    if (transmission->size < sizeof *transmission)
        return SOFTBIT_ERR_CONFIG_SIZE;
    softbit_nr_allocation known;
    scheme mcs;
    TRY(read_allocation(&known, allocation));
    TRY(look_up_scheme(&mcs, &known));

    const uint32_t elements = 12 * known.ofdm_symbols - known.dmrs_elements;
    const uint32_t streams = known.resource_blocks * known.layers;
    /* N_info exactly, in steps of 2^-shift. It is below 2^32: 156 * 275 * 4 * 10 * 1896. */
    const uint32_t fine_info = (uint32_t)min_size(156, elements - known.overhead_elements) *
                               streams * mcs.symbol_bits * mcs.rate_q11;
    const unsigned shift = RATE_BITS + known.tb_scaling;
    transmission->tbs = fine_info <= 3824U << shift
                            ? small_size(fine_info >> shift)
                            : large_size(fine_info >> shift, 4 * mcs.rate_q11 <= 1 << RATE_BITS);
    transmission->modulation =
        mcs.symbol_bits == 1 ? SOFTBIT_PI2_BPSK : (softbit_modulation)mcs.symbol_bits;
    transmission->code_rate = (float)mcs.rate_q11 / (1 << RATE_BITS);
    transmission->layers = known.layers;
    transmission->symbols = elements * streams;
    return SOFTBIT_OK;
}
