/* An arithmetic file, checked and with its defaults filled in. docs/hardware.md has the keys, and
 * each enum here is in the order of its key's choices. */
#ifndef SOFTBIT_REF_MODEL_HARDWARE_H
#define SOFTBIT_REF_MODEL_HARDWARE_H

#include "ref/model/keys.h"

/* With a preset, these fields stay so unless the file gives them: the kernel chooses for each
 * block. For `step`, that is 0. */
enum { KERNEL_CHOOSES = -1 };

enum { POSITIVE_IS_ZERO, POSITIVE_IS_ONE };
enum { ROUND_HALF_UP, ROUND_HALF_AWAY, ROUND_HALF_EVEN, ROUND_FLOOR, ROUND_TOWARD_ZERO };

typedef struct {
    int32_t bits, min, max;
} word_format;

/* What every decoder has: how LLRs become words, and words become bits. */
typedef struct {
    int32_t preset; /* 0 for none */
    int32_t sign, tie;
    double step;
    word_format channel;
    int32_t channel_rounding;
} decoder_ports;

enum { METRICS_MODULO, METRICS_SATURATING };
enum { NORMALISE_LEAST, NORMALISE_STATE_0 };
enum { LIMIT_AFTER_SCALING, LIMIT_BEFORE_SCALING };
enum { EDGE_EQUAL, EDGE_PREVIOUS };
enum { END_KNOWN, END_EQUAL };
enum { LAST_SPAN_WARM_UP, LAST_SPAN_NEXT_WINDOW };

typedef struct {
    decoder_ports ports;
    word_format extrinsic;
    int32_t extrinsic_limit, rounding;
    number_list scales, correction;
    int32_t metric_bits, metrics, normalise, normalise_every;
    int32_t window, span, warm_up; /* a window or a span of 0 is as long as it can be */
    int32_t alpha_edge, beta_edge, last_span;
    int32_t block_start, block_end, start_cost;
    bool kernel_limits_channel;
} turbo_hardware;

enum { STORED_MESSAGE, STORED_CHANGE };

typedef struct {
    decoder_ports ports;
    word_format posterior, message;
    int32_t offset, rounding, stored;
    double factor;
    number_list row_order;
} ldpc_hardware;

enum { DEMAP_MAXLOG, DEMAP_LOGMAP };

typedef struct {
    decoder_ports ports; /* its channel words are what it writes */
    word_format symbol;
    double symbol_step;
    int32_t symbol_rounding, algorithm;
} demapper_hardware;

typedef enum { SECTION_TURBO, SECTION_LDPC, SECTION_DEMAPPER, SECTIONS } hardware_section;
extern const char *const softbit_ref_section_names[SECTIONS];

struct softbit_ref_hardware {
    bool has[SECTIONS];
    turbo_hardware turbo;
    ldpc_hardware ldpc;
    demapper_hardware demapper;
};

static inline int32_t largest_word(int32_t bits) { return (1 << (bits - 1)) - 1; }

static inline int32_t largest_magnitude(word_format format) {
    return format.max > -format.min ? format.max : -format.min;
}

/* A word times this is positive for 0. */
static inline int polarity_of(int32_t sign) { return sign == POSITIVE_IS_ONE ? -1 : 1; }

#endif
