/**
 * What every family shares: statuses, number formats and the choice of instruction set.
 *
 * Rules of the whole interface:
 * - Arguments come in the order context, outputs, inputs, sizes, options.
 * - Data pointers need only their type's alignment. Nothing is read or written past an end.
 * - Bits are packed, the first in the top of the first byte.
 * - A configuration starts with its own size: `{.size = sizeof config}`. A field left at zero
 *   takes its default, and a NULL configuration takes them all.
 * - An object lives in the caller's memory (`_size`, then `_init`; any alignment; it must not
 *   move) or on the heap (`_create`, `_destroy`). One thread uses it at a time.
 */
#ifndef SOFTBIT_CORE_H
#define SOFTBIT_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** The version of these headers. softbit_version() gives that of the library. */
#define SOFTBIT_VERSION "0.1.0"

#ifndef SOFTBIT_API
#ifdef __GNUC__
#define SOFTBIT_API __attribute__((visibility("default")))
#else
#define SOFTBIT_API
#endif
#endif

#ifdef __cplusplus
#define SOFTBIT_BEGIN_DECLS extern "C" {
#define SOFTBIT_END_DECLS }
#else
#define SOFTBIT_BEGIN_DECLS
#define SOFTBIT_END_DECLS
#endif

SOFTBIT_BEGIN_DECLS

/** ln P(0)/P(1), in eighths of a nat. Every int16 value is legal. */
typedef int16_t softbit_llr;

#define SOFTBIT_LLR_PER_NAT 8
/** The LLR of a bit that is known to be 0, such as a filler bit. */
#define SOFTBIT_LLR_KNOWN_ZERO INT16_MAX

/** A complex sample in fixed point. Each function states its Q format. */
typedef struct softbit_ci16 {
    int16_t re, im;
} softbit_ci16;

/** A complex sample, laid out as C's `float complex` and NumPy's `complex64`. */
typedef struct softbit_cf32 {
    float re, im;
} softbit_cf32;

/** Why a call was refused. A block that fails to decode is a result, not an error. */
typedef enum softbit_status {
    SOFTBIT_OK = 0,

    SOFTBIT_ERR_NULL = 1,
    SOFTBIT_ERR_RANGE = 2,
    SOFTBIT_ERR_CONFIG_SIZE = 3,
    SOFTBIT_ERR_MEMORY = 4,
    SOFTBIT_ERR_ISA = 5,
    SOFTBIT_ERR_TOO_LARGE = 6,
    SOFTBIT_ERR_NAN = 7,
    SOFTBIT_ERR_ALGORITHM = 8,

    /* Trellises */
    SOFTBIT_ERR_TRELLIS_SIZE = 100,
    SOFTBIT_ERR_BRANCH_STATE = 101,
    SOFTBIT_ERR_BRANCH_BITS = 102,
    SOFTBIT_ERR_BRANCH_METRIC = 103,
    SOFTBIT_ERR_BRANCH_COST = 104,
    SOFTBIT_ERR_DEAD_END = 105,
    SOFTBIT_ERR_ENDS = 106,
    SOFTBIT_ERR_CONSTRAINT_LENGTH = 107,
    SOFTBIT_ERR_GENERATOR = 108,
    SOFTBIT_ERR_FEEDBACK = 109,
    SOFTBIT_ERR_NO_TAIL_BITING = 110,
    SOFTBIT_ERR_VITERBI_LENGTH = 111,
    SOFTBIT_ERR_CATASTROPHIC = 112,
    SOFTBIT_ERR_STREAM_PUNCTURING = 113,
    SOFTBIT_ERR_STREAM_FORMAT = 114,

    /* Turbo codes */
    SOFTBIT_ERR_BLOCK_SIZE = 200,
    SOFTBIT_ERR_STANDARD = 210,
    SOFTBIT_ERR_CONSTITUENT = 211,
    SOFTBIT_ERR_TAIL = 212,
    SOFTBIT_ERR_PERMUTATION = 213,
    SOFTBIT_ERR_SPREAD = 214,
    SOFTBIT_ERR_PUNCTURING = 215,
    SOFTBIT_ERR_ORDER = 216,
    SOFTBIT_ERR_NO_BLOCK = 217,
    SOFTBIT_ERR_LOW_MEMORY = 218,

    /* Modulation */
    SOFTBIT_ERR_NOISE_VARIANCE = 300,
    SOFTBIT_ERR_MODULATION = 301,
    SOFTBIT_ERR_POINT_COUNT = 302,
    SOFTBIT_ERR_POINT = 303,
    SOFTBIT_ERR_GAINS = 304,

    /* MMSE */
    SOFTBIT_ERR_DIMENSIONS = 400,
    SOFTBIT_ERR_PRIORS = 401,
    SOFTBIT_ERR_NO_FILTER = 402,
    SOFTBIT_ERR_NOT_DEFINITE = 403,

    /* Channel estimation and combining */
    SOFTBIT_ERR_PILOT_SPACING = 1800,
    SOFTBIT_ERR_PILOT_WINDOW = 1801,
    SOFTBIT_ERR_PILOT_PLACES = 1802,
    SOFTBIT_ERR_NO_SPARE_PILOTS = 1803,
    SOFTBIT_ERR_PORTS = 1804,

    /* The LTE transport channel, and what NR's have in common with it */
    SOFTBIT_ERR_CHANNEL = 500,
    SOFTBIT_ERR_LTE_MODULATION = 501,
    SOFTBIT_ERR_TBS = 502,
    SOFTBIT_ERR_SYMBOL_COUNT = 503,
    SOFTBIT_ERR_RV = 504,
    SOFTBIT_ERR_C_INIT = 505,
    SOFTBIT_ERR_LAYERS = 506,
    SOFTBIT_ERR_SOFT_BUFFER = 507,
    SOFTBIT_ERR_COLUMNS = 508,
    SOFTBIT_ERR_FILLERS = 509,
    SOFTBIT_ERR_HARQ_TBS = 510,
    SOFTBIT_ERR_HARQ_NEEDED = 511,
    SOFTBIT_ERR_TONES = 512,

    /* Receivers */
    SOFTBIT_ERR_UNSTABLE_NOISE = 600,
    SOFTBIT_ERR_AUTOCORRELATION = 601,
    SOFTBIT_ERR_PREDICTOR_ORDER = 602,
    SOFTBIT_ERR_NOT_PREFIX_FREE = 603,
    SOFTBIT_ERR_PROBABILITIES = 604,
    SOFTBIT_ERR_SOURCE_CODE = 605,
    SOFTBIT_ERR_FADING_BLOCKS = 606,
    SOFTBIT_ERR_FRAME_SIZE = 607,
    SOFTBIT_ERR_ROTATION = 608,

    /* Antenna arrays */
    SOFTBIT_ERR_ONE_ANTENNA = 700,
    SOFTBIT_ERR_COINCIDENT_ANTENNAS = 701,
    SOFTBIT_ERR_ANTENNA_POSITION = 702,
    SOFTBIT_ERR_CHANNEL_COUNT = 703,

    /* LDPC codes */
    SOFTBIT_ERR_LDPC_GRAPH = 800,
    SOFTBIT_ERR_LDPC_LIFTING = 801,
    SOFTBIT_ERR_LDPC_ROWS = 802,
    SOFTBIT_ERR_LDPC_FILLERS = 803,
    SOFTBIT_ERR_LDPC_TABLE_SIZE = 804,
    SOFTBIT_ERR_LDPC_SHIFTS = 805,
    SOFTBIT_ERR_LDPC_ENCODING = 806,

    /* NR's shared channels */
    SOFTBIT_ERR_NR_MODULATION = 900,
    SOFTBIT_ERR_NR_TBS = 901,
    SOFTBIT_ERR_CODE_RATE = 902,
    SOFTBIT_ERR_MCS = 903,
    SOFTBIT_ERR_ALLOCATION = 904,
    SOFTBIT_ERR_HARQ_GRAPH = 905,

    /* Polar codes and NR control channels */
    SOFTBIT_ERR_POLAR_LENGTH = 1000,
    SOFTBIT_ERR_POLAR_PAYLOAD = 1001,
    SOFTBIT_ERR_LIST_SIZE = 1002,
    SOFTBIT_ERR_CONTROL_CHANNEL = 1003,
    SOFTBIT_ERR_BCH_SIZE = 1004,
    SOFTBIT_ERR_DCI_SIZE = 1005,
    SOFTBIT_ERR_DCI_SENT_BITS = 1006,
    SOFTBIT_ERR_UCI_SIZE = 1007,
    SOFTBIT_ERR_UCI_SENT_BITS = 1008,
    SOFTBIT_ERR_TOO_FEW_SENT_BITS = 1009,
    SOFTBIT_ERR_CONTROL_MODULATION = 1010,
    SOFTBIT_ERR_RNTI = 1011,
    SOFTBIT_ERR_CELL_ID = 1012,
    SOFTBIT_ERR_SSB = 1013,

    /* Models of hardware */
    SOFTBIT_ERR_ARITHMETIC_FILE = 1100,
    SOFTBIT_ERR_ARITHMETIC_CODE = 1101,
    SOFTBIT_ERR_STAGE = 1102,

    /* The FFT, OFDM and reference signals */
    SOFTBIT_ERR_FFT_POINTS = 1400,
    SOFTBIT_ERR_EXPONENT = 1401,
    SOFTBIT_ERR_SUBCARRIERS = 1402,
    SOFTBIT_ERR_PREFIX = 1403,
    SOFTBIT_ERR_STRIDE = 1404,
    SOFTBIT_ERR_ZADOFF_CHU = 1405,
    SOFTBIT_ERR_BASE_SEQUENCE = 1406,
    SOFTBIT_ERR_PUSCH_PILOT = 1407,

    /* Resampling and correlation */
    SOFTBIT_ERR_RATES = 1700,
    SOFTBIT_ERR_FILTER_TAPS = 1701,
    SOFTBIT_ERR_PATTERN = 1702,
} softbit_status;

/** The status as it is spelt above, such as "SOFTBIT_ERR_RANGE". Never NULL. */
SOFTBIT_API const char *softbit_status_name(softbit_status status);
/** The cause in a few words, without a full stop. Never NULL. */
SOFTBIT_API const char *softbit_status_message(softbit_status status);

/** The library's version, such as "0.1.0". */
SOFTBIT_API const char *softbit_version(void);

/** How a soft-output kernel sums over paths or points. */
typedef enum softbit_algorithm {
    SOFTBIT_SCALED = 0, /**< Max-Log, with scaled extrinsics wherever decoders exchange them. */
    SOFTBIT_MAXLOG = 1, /**< Max-Log: the best path alone. Blind to the scale of its input. */
    SOFTBIT_LOGMAP = 2, /**< The sum over all paths. It needs true LLRs. */
} softbit_algorithm;

/** An instruction set. Fixed-point kernels give the same bits on each. */
typedef enum softbit_isa {
    SOFTBIT_ISA_AUTO = 0, /**< The fastest that this build and this CPU have. */
    SOFTBIT_ISA_PORTABLE = 1,
    SOFTBIT_ISA_NEON = 2,
    SOFTBIT_ISA_AVX2 = 3,
    SOFTBIT_ISA_AVX512 = 4,
    SOFTBIT_ISA_HELIUM = 5,
} softbit_isa;

/** "auto", "portable", "neon", "avx2", "avx512", "helium"; NULL past the last, to end a loop. */
SOFTBIT_API const char *softbit_isa_name(softbit_isa isa);

#ifdef __x86_64__
#define SOFTBIT_FAMILY_LANES_ 32
#else
#define SOFTBIT_FAMILY_LANES_ 8
#endif

/**
 * The int16 lanes in the widest vector of the library's instruction sets, for the `_BYTES` bounds.
 * Meson, pkg-config and CMake define it for the build at hand. Otherwise it is the CPU family's.
 */
#ifndef SOFTBIT_MAX_LANES
#define SOFTBIT_MAX_LANES SOFTBIT_FAMILY_LANES_
#endif

/** What the `_BYTES` bounds add for the gaps that the address sanitizer keeps between buffers. */
#if defined(__SANITIZE_ADDRESS__)
#define SOFTBIT_RED_ZONE_BYTES 8192
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SOFTBIT_RED_ZONE_BYTES 8192
#endif
#endif
#ifndef SOFTBIT_RED_ZONE_BYTES
#define SOFTBIT_RED_ZONE_BYTES 0
#endif

/* A macro whose name ends in an underscore is a term of those bounds, and no part of the interface.
 * An object is a row of buffers, each of which starts on a cache line. */
#define SOFTBIT_MIN_(a, b) ((size_t)(a) < (size_t)(b) ? (size_t)(a) : (size_t)(b))
#define SOFTBIT_MAX_(a, b) ((size_t)(a) > (size_t)(b) ? (size_t)(a) : (size_t)(b))
#define SOFTBIT_DIVIDE_UP_(n, unit) (((size_t)(n) + (unit)-1) / (unit))
#define SOFTBIT_ROUND_UP_(n, unit) (SOFTBIT_DIVIDE_UP_(n, unit) * (unit))
#define SOFTBIT_BUFFER_(bytes) SOFTBIT_ROUND_UP_(bytes, 64)
/* The most that so many buffers lose to that rounding. */
#define SOFTBIT_PADDING_(buffers) (64 * (size_t)(buffers))
#define SOFTBIT_VECTORS_(count) (2 * (size_t)SOFTBIT_MAX_LANES * (count))
#define SOFTBIT_LLRS_(count) (sizeof(softbit_llr) * (count))
/* A struct of so many pointers and sizes, and so many further bytes. */
#define SOFTBIT_STRUCT_(words, bytes) SOFTBIT_BUFFER_(sizeof(size_t) * (words) + (bytes))
/* The buffers of a demapper inside another object: floats for 128 symbols, and 768 LLRs twice. */
#define SOFTBIT_DEMAPPER_ (sizeof(float) * 4 * 128 + SOFTBIT_LLRS_(2 * 768) + 768)
/* The caller's memory may have any alignment. */
#define SOFTBIT_OBJECT_(buffers) ((buffers) + 63 + SOFTBIT_RED_ZONE_BYTES)

/** An instruction set that this CPU is known to run. Constant: never freed, free to share. */
typedef struct softbit_backend softbit_backend;

/**
 * Asks the CPU, which takes microseconds in a virtual machine: call it once. Kernels without
 * state take the backend as their first argument; objects take an `isa` in their configuration.
 *
 * @return SOFTBIT_ERR_ISA if this CPU or this build lacks the instruction set.
 */
SOFTBIT_API softbit_status softbit_backend_get(const softbit_backend **backend, softbit_isa isa);
/** The backend's instruction set, or SOFTBIT_ISA_AUTO for NULL. */
SOFTBIT_API softbit_isa softbit_backend_isa(const softbit_backend *backend);

SOFTBIT_END_DECLS
#endif
