#include "cli/turbo/codec.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/llr_signs.h"
#include "links/turbo_coder.h"

enum { STREAMS = 3 }; /* LAYOUT_INTERLEAVED takes a value from each in turn */

const choice layout_choices[] = {
    {"sequential", LAYOUT_SEQUENTIAL},
    {"interleaved", LAYOUT_INTERLEAVED},
    {"planar", LAYOUT_SEQUENTIAL},
    {0},
};

const choice check_choices[] = {
    {"none", CHECK_NONE},       {"crc16", CHECK_CCSDS},
    {"crc24a", CHECK_CRC24A},   {"crc24b", CHECK_CRC24B},
    {"crc16-lte", CHECK_LTE16}, {"16", CHECK_CCSDS},
    {"ccsds", CHECK_CCSDS},     {0},
};

const option form_options[] = {
    OPTION(turbo_settings, layout, "layout", "NAME",
           "an LTE codeword as d0, d1 and d2 of K + 4 values each, or as K + 4 triples",
           .choices = layout_choices),
    OPTION(turbo_settings, randomiser, "randomiser", "NAME",
           "ccsds: the sequence of 255 bits or that of 131071; naming one switches it on",
           .choices = randomiser_choices),
    {0},
};

void complete_form(turbo_settings *settings, const invocation *call, const char *randomiser) {
    if (settings->layout == LAYOUT_INTERLEAVED && !has_layouts(&settings->code))
        fail("--layout: only the unpunctured lte code has a choice of layouts");
    const char *const framing[] = {randomiser, "randomiser", "sync"};
    for (size_t i = 0; i < COUNT_OF(framing); i++)
        if (option_given(call, framing[i]) && !is_ccsds(&settings->code))
            fail("--%s: expected it with --code ccsds", framing[i]);
    require_room_for(settings->check, settings->code.k);
    settings->randomised |= option_given(call, "randomiser");
}

typedef struct {
    const turbo_settings *settings;
    turbo_coder coder;
    size_t length, value_bytes;
    uint8_t *randomiser; /* [length] or NULL */
    uint8_t *codeword;   /* in the library's order */
    void *llr;           /* likewise, for a batch */
    softbit_turbo_result *results;
} state;

static size_t length_of(const softbit_turbo_code *code) {
    size_t length;
    require_ok(softbit_turbo_code_length(&length, code), "--code");
    return length;
}

static turbo_use use_of(const turbo_settings *settings) {
    return settings->single ? DECODING_SINGLY : DECODING;
}

static void *open_state(const void *given, const invocation *call, size_t blocks) {
    const turbo_settings *settings = given;
    state *self = ALLOCATE(state, 1);
    self->settings = settings;
    self->coder =
        turbo_coder_open(&settings->code, call, blocks > 0 ? use_of(settings) : ENCODING_ONLY);
    self->length = self->coder.length;
    self->value_bytes = self->coder.reference ? sizeof(double) : sizeof(softbit_llr);
    self->codeword = ALLOCATE(uint8_t, bytes_for_bits(self->length));
    self->llr = allocate(blocks * self->length, self->value_bytes);
    self->results = ALLOCATE(softbit_turbo_result, blocks);
    if (settings->randomised) {
        self->randomiser = ALLOCATE(uint8_t, self->length);
        ccsds_randomiser(self->randomiser, self->length, settings->randomiser);
    }
    return self;
}

static void close_state(void *argument) {
    state *self = argument;
    turbo_coder_close(&self->coder);
    free(self->randomiser);
    free(self->codeword);
    free(self->llr);
    free(self->results);
    free(self);
}

static softbit_status encode(void *argument, uint8_t *sent, const uint8_t *bits) {
    state *self = argument;
    const turbo_settings *settings = self->settings;
    if (settings->marked) {
        const sync_marker marker = ccsds_marker(settings->code.standard);
        memcpy(sent, marker.bytes, marker.length / 8);
        sent += marker.length / 8;
    }
    TRY(turbo_coder_encode(&self->coder, self->codeword, bits));
    memcpy(sent, self->codeword, bytes_for_bits(self->length));
    if (settings->layout == LAYOUT_INTERLEAVED)
        for (size_t i = 0; i < self->length; i++)
            set_bit(sent, i,
                    get_bit(self->codeword, i % STREAMS * (self->length / STREAMS) + i / STREAMS));
    for (size_t i = 0; self->randomiser && i < self->length; i++)
        sent[i / 8] ^= (uint8_t)(self->randomiser[i] << (7 - i % 8));
    return SOFTBIT_OK;
}

static inline void split_triples(void *restrict streams, const void *restrict triples,
                                 size_t length, size_t value_bytes) {
    for (size_t i = 0; i < length; i++)
#pragma GCC unroll 3
        for (size_t stream = 0; stream < STREAMS; stream++)
            memcpy((char *)streams + (stream * length + i) * value_bytes,
                   (const char *)triples + (i * STREAMS + stream) * value_bytes, value_bytes);
}

/* The file's codewords, as the library takes them. */
static const void *plain_codewords(const state *self, const void *received, size_t blocks) {
    if (!self->randomiser && self->settings->layout != LAYOUT_INTERLEAVED)
        return received;
    const size_t bytes = self->length * self->value_bytes;
    for (size_t block = 0; block < blocks; block++) {
        void *to = (char *)self->llr + block * bytes;
        const void *from = (const char *)received + block * bytes;
        if (self->randomiser)
            negate_llrs(memcpy(to, from, bytes), self->randomiser, self->length,
                        self->coder.reference);
        else if (self->coder.reference)
            split_triples(to, from, self->length / STREAMS, sizeof(double));
        else
            split_triples(to, from, self->length / STREAMS, sizeof(softbit_llr));
    }
    return self->llr;
}

/* Zero LLRs decode to the all-zero block, whose CRC holds: that must not pass. */
static bool crc_holds(const state *self, uint8_t *bits, const softbit_turbo_result *result) {
    const block_check check = self->settings->check;
    return crc_remainder(self->coder.backend, bits, self->settings->code.k, check) == 0 &&
           (check == CHECK_CCSDS || result->weakest_llr > 0);
}

/* A code of rate R works down to an SNR of about 2^2R - 1, where the agreement of its codeword with
 * the channel is about the root of (1 - 2^-2R) pi / 2. A little less is allowed for chance. But any
 * decisions can agree with the systematic bits, which at a high rate are nearly all. */
static double least_trusted_quality(double rate) {
    return fmax(0.9 * fmin(sqrt((1 - exp2(-2 * rate)) * M_PI / 2), 1), (1 + rate) / 2);
}

/* One wrong decision puts half of a recursive encoder's later parities wrong, so encoding again
 * shows a failure far more clearly than the posteriors do. */
static softbit_status judge(state *self, block_result *result, const uint8_t *bits,
                            const void *llr) {
    TRY(turbo_coder_encode(&self->coder, self->codeword, bits));
    const sign_match match = match_signs(llr, self->codeword, self->length, self->coder.reference);
    result->quality = match.agreement;
    result->received = match.received;
    const double rate = (double)self->settings->code.k / fmax(match.received, 1);
    result->trusted =
        result->quality >= least_trusted_quality(rate) && result->turbo.weakest_llr > 0;
    return SOFTBIT_OK;
}

/* Judging would slow every block. But one whose weakest posterior is well above its input, as the
 * first values show that, has converged; and one with a posterior of 0 has not. */
static softbit_status judge_if_unclear(state *self, block_result *result, const uint8_t *bits,
                                       const void *llr) {
    enum { SAMPLE = 16 };
    if (result->turbo.weakest_llr == 0) {
        result->trusted = false;
        return SOFTBIT_OK;
    }
    int sum = 0;
    if (!self->coder.reference && self->length >= SAMPLE)
        for (size_t i = 0; i < SAMPLE; i++)
            sum += abs(((const softbit_llr *)llr)[i]);
    result->trusted = sum > 0 && SAMPLE * result->turbo.weakest_llr >= 2 * sum;
    return result->trusted ? SOFTBIT_OK : judge(self, result, bits, llr);
}

static softbit_status decode(void *argument, uint8_t *bits, void *soft, block_result *results,
                             const void *received, size_t blocks) {
    state *self = argument;
    const turbo_settings *settings = self->settings;
    const char *llr = plain_codewords(self, received, blocks);
    TRY(turbo_coder_decode_batch(&self->coder, bits, soft, self->results, llr, blocks,
                                 &settings->options));
    for (size_t block = 0; block < blocks; block++, bits += bytes_for_bits(settings->code.k)) {
        block_result *result = &results[block];
        result->turbo = self->results[block];
        if (settings->check != CHECK_NONE)
            result->crc_ok = crc_holds(self, bits, &result->turbo);
        const void *codeword = llr + block * self->length * self->value_bytes;
        if (settings->judged)
            TRY(judge(self, result, bits, codeword));
        else if (settings->check == CHECK_NONE)
            TRY(judge_if_unclear(self, result, bits, codeword));
    }
    return SOFTBIT_OK;
}

block_codec turbo_codec(const turbo_settings *settings) {
    const size_t marker = settings->marked ? ccsds_marker(settings->code.standard).length : 0;
    return (block_codec){.settings = settings,
                         .k = settings->code.k,
                         .code_bits = marker + length_of(&settings->code),
                         .batch = turbo_batch_of(&settings->code, use_of(settings)),
                         .open = open_state,
                         .close = close_state,
                         .encode = encode,
                         .decode = decode};
}
