/* From an allocation and an MCS to a transport block size, by the tables of TS 36.213. */
#include <softbit/lte.h>

#include "core/common.h"
#include "core/config.h"

enum { MOST_RESOURCE_BLOCKS = 110, MOST_SCHEMES = 29 };

static const uint32_t block_sizes[][MOST_RESOURCE_BLOCKS] = {
#include "spec/lte/block_sizes.inc"
};

/* Table 16.5.1.2-2 of release 14: for each I_TBS, the bits on each of these numbers of units. */
static const uint8_t npusch_units[] = {1, 2, 3, 4, 5, 6, 8, 10};
static const uint16_t npusch_sizes[][COUNT_OF(npusch_units)] = {
    {16, 32, 56, 88, 120, 152, 208, 256},          {24, 56, 88, 144, 176, 208, 256, 344},
    {32, 72, 144, 176, 208, 256, 328, 424},        {40, 104, 176, 208, 256, 328, 440, 568},
    {56, 120, 208, 256, 328, 408, 552, 680},       {72, 144, 224, 328, 424, 504, 680, 872},
    {88, 176, 256, 392, 504, 600, 808, 1000},      {104, 224, 328, 472, 584, 712, 1000, 1224},
    {120, 256, 392, 536, 680, 808, 1096, 1384},    {136, 296, 456, 616, 776, 936, 1256, 1544},
    {144, 328, 504, 680, 872, 1000, 1384, 1736},   {176, 376, 584, 776, 1000, 1192, 1608, 2024},
    {208, 440, 680, 1000, 1128, 1352, 1800, 2280}, {224, 488, 744, 1032, 1256, 1544, 2024, 2536},
};

static const softbit_modulation modulations[] = {SOFTBIT_BPSK, SOFTBIT_QPSK, SOFTBIT_QAM16,
                                                 SOFTBIT_QAM64, SOFTBIT_QAM256};

static const struct {
    uint8_t ends[COUNT_OF(modulations)]; /* the first MCS after those of each modulation */
    uint8_t rows[MOST_SCHEMES];          /* I_TBS */
} mcs_tables[] = {
    [SOFTBIT_LTE_MCS_QAM64] = {{0, 10, 17, 29},
                               {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  9,  10, 11, 12, 13,
                                14, 15, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26}},
    [SOFTBIT_LTE_MCS_QAM256] = {{0, 5, 11, 20, 28},
                                {0,  2,  4,  6,  8,  10, 11, 12, 13, 14, 15, 16, 17, 18,
                                 19, 20, 21, 22, 23, 24, 25, 27, 28, 29, 30, 31, 32, 33}},
    [SOFTBIT_LTE_MCS_UPLINK] = {{0, 11, 21, 29},
                                {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 10, 11, 12, 13,
                                 14, 15, 16, 17, 18, 19, 19, 20, 21, 22, 23, 24, 25, 26}},
    [SOFTBIT_LTE_MCS_SINGLE_TONE] = {{2, 11}, {0, 2, 1, 3, 4, 5, 6, 7, 8, 9, 10}},
    [SOFTBIT_LTE_MCS_MULTI_TONE] = {{0, 14}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13}},
};

/* 0 if the tables have none. */
static uint32_t size_of(const softbit_lte_allocation *allocation, size_t row) {
    if (allocation->mcs_table >= SOFTBIT_LTE_MCS_SINGLE_TONE) {
        for (size_t i = 0; i < COUNT_OF(npusch_units); i++)
            if (npusch_units[i] == allocation->resources && allocation->layers == 1)
                return npusch_sizes[row][i];
        return 0;
    }
    /* 7.1.7.2.2: two layers carry what one would on twice the resource blocks. */
    if (allocation->layers > 2 || allocation->resources == 0 ||
        allocation->resources > MOST_RESOURCE_BLOCKS / allocation->layers)
        return 0;
    return block_sizes[row][allocation->resources * allocation->layers - 1];
}

softbit_status softbit_lte_tbs_get(uint32_t *tbs, softbit_modulation *modulation,
                                   const softbit_lte_allocation *allocation) {
    if (!tbs || !modulation || !allocation)
        return SOFTBIT_ERR_NULL;
    softbit_lte_allocation known;
    TRY(READ_CONFIG(known, allocation));
    if ((unsigned)known.mcs_table >= COUNT_OF(mcs_tables))
        return SOFTBIT_ERR_MCS;
    if (known.layers == 0)
        known.layers = 1;
    for (size_t i = 0; i < COUNT_OF(modulations); i++)
        if (known.mcs < mcs_tables[known.mcs_table].ends[i]) {
            *modulation = modulations[i];
            *tbs = size_of(&known, mcs_tables[known.mcs_table].rows[known.mcs]);
            return *tbs > 0 ? SOFTBIT_OK : SOFTBIT_ERR_ALLOCATION;
        }
    return SOFTBIT_ERR_MCS;
}
