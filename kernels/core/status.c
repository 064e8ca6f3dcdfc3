#include <softbit/core.h>

#define STATUS(status, message)                                                                    \
    case status:                                                                                   \
        return want_name ? #status : (message)

/* A switch with no default, so that the compiler reports a status without a message. */
static const char *describe(softbit_status status, bool want_name) {
    switch (status) {
        STATUS(SOFTBIT_OK, "success");

        STATUS(SOFTBIT_ERR_NULL, "a required pointer is NULL");
        STATUS(SOFTBIT_ERR_RANGE, "an argument is outside its stated range");
        STATUS(SOFTBIT_ERR_CONFIG_SIZE,
               "a configuration's size field is not its sizeof, or it needs a newer library");
        STATUS(SOFTBIT_ERR_MEMORY, "not enough memory");
        STATUS(SOFTBIT_ERR_ISA, "this CPU or this build lacks the instruction set");
        STATUS(SOFTBIT_ERR_TOO_LARGE, "a size is past the stated limit, or the object's own");
        STATUS(SOFTBIT_ERR_NAN, "an input value is NaN");
        STATUS(SOFTBIT_ERR_ALGORITHM, "the algorithm is unknown");

        /* Trellises */
        STATUS(SOFTBIT_ERR_TRELLIS_SIZE,
               "a trellis's count of states, branches, bits or metrics is outside its limits");
        STATUS(SOFTBIT_ERR_BRANCH_STATE, "a branch names a state that the trellis lacks");
        STATUS(SOFTBIT_ERR_BRANCH_BITS, "a branch has more input or code bits than the trellis");
        STATUS(SOFTBIT_ERR_BRANCH_METRIC, "a branch names a metric that the trellis lacks");
        STATUS(SOFTBIT_ERR_BRANCH_COST, "a branch's cost is past the limit");
        STATUS(SOFTBIT_ERR_DEAD_END, "a state can be reached, but no branch leaves it");
        STATUS(
            SOFTBIT_ERR_ENDS,
            "this decoder lacks that kind of ends, or it is tail-biting with start or end costs");
        STATUS(SOFTBIT_ERR_CONSTRAINT_LENGTH, "the constraint length is not from 2 to 9");
        STATUS(SOFTBIT_ERR_GENERATOR,
               "there is no generator, one follows a 0, or one exceeds the constraint length");
        STATUS(SOFTBIT_ERR_FEEDBACK,
               "the feedback polynomial's length is not the constraint length");
        STATUS(SOFTBIT_ERR_NO_TAIL_BITING,
               "the recursive code has no tail-biting form of this length");
        STATUS(SOFTBIT_ERR_VITERBI_LENGTH,
               "the Viterbi decoder takes a constraint length from 3 to 9");
        STATUS(SOFTBIT_ERR_CATASTROPHIC,
               "the code is catastrophic: different inputs can send the same bits for ever");
        STATUS(SOFTBIT_ERR_STREAM_PUNCTURING,
               "a stream needs a rate below 1, and any puncturing a row of up to 32 bits for each "
               "generator");
        STATUS(SOFTBIT_ERR_STREAM_FORMAT, "the stream began with another type of value");

        /* Turbo codes */
        STATUS(SOFTBIT_ERR_BLOCK_SIZE, "the code has no block of this size");
        STATUS(SOFTBIT_ERR_STANDARD,
               "the standard is unknown, or comes with constituents or an interleaver");
        STATUS(SOFTBIT_ERR_CONSTITUENT,
               "a constituent is not a recursive code of 2 to 256 states with 1 to 3 parities");
        STATUS(SOFTBIT_ERR_TAIL,
               "a constituent's tail is unknown, or the second one's is interleaved");
        STATUS(SOFTBIT_ERR_PERMUTATION, "the interleaver is not a permutation");
        STATUS(SOFTBIT_ERR_SPREAD,
               "no S-random interleaver of this size was found with so large a spread");
        STATUS(SOFTBIT_ERR_PUNCTURING,
               "the puncturing is not a row of 0 and 1 for each stream, or it sends nothing");
        STATUS(SOFTBIT_ERR_ORDER,
               "the order is empty, names a bit that the code lacks, or comes with puncturing");
        STATUS(SOFTBIT_ERR_NO_BLOCK, "no block has been begun, or none of it decoded");
        STATUS(SOFTBIT_ERR_LOW_MEMORY,
               "low_memory is not 0 or 1, or is set with Log-MAP, 8-bit metrics or a batch");

        /* Modulation */
        STATUS(SOFTBIT_ERR_NOISE_VARIANCE, "a noise variance is negative or NaN");
        STATUS(SOFTBIT_ERR_MODULATION,
               "the modulation is unknown, or not one that this call takes");
        STATUS(SOFTBIT_ERR_POINT_COUNT, "a constellation table needs 2, 4, 8 ... or 256 points");
        STATUS(SOFTBIT_ERR_POINT,
               "a constellation point is NaN, or has a part beyond +-32768, or +-8 for Q12 output");
        STATUS(SOFTBIT_ERR_GAINS, "gains are given both as int16 and as float");

        /* MMSE */
        STATUS(SOFTBIT_ERR_DIMENSIONS, "a count of antennas or streams is not from 1 to 16; in "
                                       "integers alone, from 1 to 8 and 1 to 4");
        STATUS(SOFTBIT_ERR_PRIORS,
               "priors come without their means or variances, or a variance is negative or NaN");
        STATUS(SOFTBIT_ERR_NO_FILTER, "no filter has been prepared in this format");
        STATUS(SOFTBIT_ERR_NOT_DEFINITE, "a matrix is not positive definite");

        /* Channel estimation and combining */
        STATUS(SOFTBIT_ERR_PILOT_SPACING,
               "the subcarriers are not from 1 to 8192, in whole pilot spacings of at most 12");
        STATUS(SOFTBIT_ERR_PILOT_WINDOW,
               "a fit exceeds 32 pilots and 3 terms in frequency, or 16 and 2 in time");
        STATUS(SOFTBIT_ERR_PILOT_PLACES,
               "the pilot symbols are none, out of order or off the grid, or start past a spacing");
        STATUS(
            SOFTBIT_ERR_NO_SPARE_PILOTS,
            "the fits pass through every pilot, which leaves nothing to estimate the noise from");
        STATUS(SOFTBIT_ERR_PORTS, "the ports are not 1, or else 2 or 4 with an even count");

        /* The LTE transport channel */
        STATUS(SOFTBIT_ERR_CHANNEL, "the LTE channel is unknown");
        STATUS(SOFTBIT_ERR_LTE_MODULATION,
               "LTE takes BPSK, QPSK and 16- to 1024-QAM; NPUSCH takes at most 16-QAM");
        STATUS(SOFTBIT_ERR_TBS, "a transport block size is not a multiple of 8 from 8 to 391656");
        STATUS(SOFTBIT_ERR_SYMBOL_COUNT, "the symbols are not 1 to 2^24, or do not fill the "
                                         "layers, the columns or the resource units");
        STATUS(SOFTBIT_ERR_RV, "a redundancy version is not 0 to 3");
        STATUS(SOFTBIT_ERR_C_INIT, "a scrambler seed is not below 2^31");
        STATUS(SOFTBIT_ERR_LAYERS,
               "there are more than 4 layers, or than 2 on LTE's uplink and 1 on NPUSCH");
        STATUS(SOFTBIT_ERR_SOFT_BUFFER, "a soft buffer limit is below 8 bits");
        STATUS(SOFTBIT_ERR_COLUMNS,
               "the channel interleaver has more than 16 columns, or only the guard's");
        STATUS(SOFTBIT_ERR_FILLERS, "a code block has more filler bits than 63, or than K - 24");
        STATUS(SOFTBIT_ERR_HARQ_TBS, "the HARQ buffer holds a block of another size");
        STATUS(SOFTBIT_ERR_HARQ_NEEDED, "this low-memory decoder needs a HARQ buffer of 16 bits");
        STATUS(SOFTBIT_ERR_TONES,
               "NPUSCH's tones are not 1, 3, 6 or 12, or another channel has tones");

        /* Receivers */
        STATUS(SOFTBIT_ERR_UNSTABLE_NOISE, "the noise model is unstable");
        STATUS(SOFTBIT_ERR_AUTOCORRELATION, "the values are not the autocorrelation of any noise");
        STATUS(SOFTBIT_ERR_PREDICTOR_ORDER, "the predictor's order is above 4");
        STATUS(SOFTBIT_ERR_NOT_PREFIX_FREE, "the source code is not prefix-free");
        STATUS(SOFTBIT_ERR_PROBABILITIES,
               "the probabilities are not positive, or do not sum to one");
        STATUS(SOFTBIT_ERR_SOURCE_CODE,
               "a source code's count of words, or a word's length, is outside its limits");
        STATUS(SOFTBIT_ERR_FADING_BLOCKS,
               "the frame does not divide among this many fading blocks");
        STATUS(SOFTBIT_ERR_FRAME_SIZE, "the code bits do not fill the frame's symbols");
        STATUS(SOFTBIT_ERR_ROTATION, "the rotation is unknown, or does not exist in this size");

        /* Antenna arrays */
        STATUS(SOFTBIT_ERR_ONE_ANTENNA, "one antenna cannot find a direction");
        STATUS(SOFTBIT_ERR_COINCIDENT_ANTENNAS, "two antennas are in the same place");
        STATUS(SOFTBIT_ERR_ANTENNA_POSITION, "an antenna's position is not finite, or too far out");
        STATUS(SOFTBIT_ERR_CHANNEL_COUNT, "the count of channels is not that of the antennas");

        /* LDPC codes */
        STATUS(SOFTBIT_ERR_LDPC_GRAPH,
               "the code is not exactly one of graph 1, graph 2 or a table");
        STATUS(SOFTBIT_ERR_LDPC_LIFTING,
               "the lifting size is not one of NR's 51, or for a table is not 1 to 1024");
        STATUS(SOFTBIT_ERR_LDPC_ROWS, "the rows are not 4 to 46 of graph 1, or 4 to 42 of graph 2");
        STATUS(SOFTBIT_ERR_LDPC_FILLERS,
               "the fillers leave no message, or reach into the punctured columns");
        STATUS(SOFTBIT_ERR_LDPC_TABLE_SIZE,
               "a table has no row, over 256 columns, or no message column that is sent");
        STATUS(SOFTBIT_ERR_LDPC_SHIFTS,
               "a table has a shift below -1, a row with under two shifts, or a column with none");
        STATUS(SOFTBIT_ERR_LDPC_ENCODING,
               "the table's parity columns are neither triangular nor dual-diagonal");

        /* NR's shared channels */
        STATUS(SOFTBIT_ERR_NR_MODULATION,
               "NR takes pi/2-BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM or 1024-QAM");
        STATUS(SOFTBIT_ERR_NR_TBS, "a transport block size is not a multiple of 8 from 8 to "
                                   "1573768 that divides among its code blocks");
        STATUS(SOFTBIT_ERR_CODE_RATE, "a target code rate is not above 0 and below 1");
        STATUS(SOFTBIT_ERR_MCS, "the MCS table is unknown, or has no code rate at this index");
        STATUS(SOFTBIT_ERR_ALLOCATION,
               "an allocation is outside its limits, or leaves no resource element for data");
        STATUS(SOFTBIT_ERR_HARQ_GRAPH, "the HARQ buffer holds a block of the other base graph");

        /* Polar codes and NR control channels */
        STATUS(SOFTBIT_ERR_POLAR_LENGTH,
               "a polar code's length is not a power of two from 8 to 1024");
        STATUS(SOFTBIT_ERR_POLAR_PAYLOAD,
               "a polar code's frozen set leaves no room for a payload bit");
        STATUS(SOFTBIT_ERR_LIST_SIZE, "a list size is not from 1 to 32");
        STATUS(SOFTBIT_ERR_CONTROL_CHANNEL, "the NR control channel is not BCH, DCI or UCI");
        STATUS(SOFTBIT_ERR_BCH_SIZE, "the broadcast channel takes 32 bits and sends 864");
        STATUS(SOFTBIT_ERR_DCI_SIZE, "a DCI payload is not from 1 to 140 bits");
        STATUS(SOFTBIT_ERR_DCI_SENT_BITS, "DCI is not sent in 108, 216, 432, 864 or 1728 bits");
        STATUS(SOFTBIT_ERR_UCI_SIZE, "a UCI payload is not from 1 to 1706 bits");
        STATUS(SOFTBIT_ERR_UCI_SENT_BITS, "UCI is sent in more than 8192 bits for each segment");
        STATUS(SOFTBIT_ERR_TOO_FEW_SENT_BITS,
               "fewer bits are sent than the payload, its CRC and its parity checks take");
        STATUS(SOFTBIT_ERR_CONTROL_MODULATION,
               "the channel does not take this modulation, or its bits do not fill the symbols");
        STATUS(SOFTBIT_ERR_RNTI, "an RNTI is not below 2^16");
        STATUS(SOFTBIT_ERR_CELL_ID, "a cell identity is not below 1008");
        STATUS(SOFTBIT_ERR_SSB, "L_max is not 4, 8 or 64, or the block's index is above 63");

        /* Models of hardware */
        STATUS(SOFTBIT_ERR_ARITHMETIC_FILE,
               "an arithmetic file has an unknown key, a bad value or widths that cannot work");
        STATUS(SOFTBIT_ERR_ARITHMETIC_CODE, "the arithmetic does not serve this code or this call");
        STATUS(SOFTBIT_ERR_STAGE, "the model has no stage of this name, or has not reached it");

        /* The FFT, OFDM and reference signals */
        STATUS(SOFTBIT_ERR_FFT_POINTS, "an FFT's size is not 2^a 3^b 5^c, from 1 to 8192");
        STATUS(SOFTBIT_ERR_EXPONENT,
               "an exponent is not from -31 to 31, nor SOFTBIT_EXPONENT_AUTO");
        STATUS(SOFTBIT_ERR_SUBCARRIERS, "the subcarriers reach beyond half the sample rate");
        STATUS(SOFTBIT_ERR_PREFIX,
               "a cyclic prefix is longer than the symbol, or shorter than the advance");
        STATUS(SOFTBIT_ERR_STRIDE, "the stride between antennas is less than the samples of one");
        STATUS(SOFTBIT_ERR_ZADOFF_CHU,
               "a Zadoff-Chu root is not below and coprime to a length of at most 65536");
        STATUS(SOFTBIT_ERR_BASE_SEQUENCE,
               "LTE has no base sequence of this length, group, number and cyclic shift");
        STATUS(SOFTBIT_ERR_PUSCH_PILOT,
               "a PUSCH pilot's cell, group assignment, slot or symbol count is out of range");

        /* Resampling and correlation */
        STATUS(SOFTBIT_ERR_RATES,
               "a resampler's rates are not both from 1 to 256 times its bandwidth");
        STATUS(SOFTBIT_ERR_FILTER_TAPS, "a resampler's taps are not from 8 to 64");
        STATUS(SOFTBIT_ERR_PATTERN, "a pattern is empty, longer than 4096 samples, or all zeros");
    }
    return want_name ? "SOFTBIT_ERR_UNKNOWN" : "unknown status";
}

const char *softbit_status_name(softbit_status status) { return describe(status, true); }

const char *softbit_status_message(softbit_status status) { return describe(status, false); }

const char *softbit_version(void) { return SOFTBIT_VERSION; }
