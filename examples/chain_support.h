/* What the three examples of <softbit/chain.h> need to make something to receive. */
#ifndef CHAIN_SUPPORT_H
#define CHAIN_SUPPORT_H

#include <math.h>
#include <softbit/chain.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void require(softbit_status status) {
    if (status != SOFTBIT_OK) {
        fprintf(stderr, "%s\n", softbit_status_message(status));
        exit(EXIT_FAILURE);
    }
}

static inline float uniform(void) {
    static uint32_t state = 1;
    state = state * 1664525 + 1013904223;
    return (float)(state >> 8) / (1 << 24);
}

static inline softbit_cf32 gaussian(float variance) {
    const float size = sqrtf(-variance * logf(1 - uniform())), angle = 6.2831853F * uniform();
    return (softbit_cf32){size * cosf(angle), size * sinf(angle)};
}

/* sum + a b */
static inline softbit_cf32 add_product(softbit_cf32 sum, softbit_cf32 a, softbit_cf32 b) {
    return (softbit_cf32){sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

static inline void draw_payload(uint8_t *payload, size_t tbs) {
    for (size_t i = 0; i < tbs / 8; i++)
        payload[i] = (uint8_t)(256 * uniform());
}

static inline void send_lte(softbit_cf32 *symbols, uint8_t *payload,
                            const softbit_lte_transmission *sent) {
    softbit_lte_encoder *encoder;
    draw_payload(payload, sent->tbs);
    require(softbit_lte_encoder_create(&encoder, NULL));
    require(softbit_lte_encode_cf32(encoder, symbols, payload, sent));
    softbit_lte_encoder_destroy(encoder);
}

static inline void send_nr(softbit_cf32 *symbols, uint8_t *payload,
                           const softbit_nr_transmission *sent) {
    softbit_nr_encoder *encoder;
    draw_payload(payload, sent->tbs);
    require(softbit_nr_encoder_create(&encoder, NULL));
    require(softbit_nr_encode_cf32(encoder, symbols, payload, sent));
    softbit_nr_encoder_destroy(encoder);
}

#endif
