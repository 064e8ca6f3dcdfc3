/* One transmission of a block, read into memory. */
#ifndef SOFTBIT_CLI_TRANSPORT_CAPTURE_H
#define SOFTBIT_CLI_TRANSPORT_CAPTURE_H

#include "cli/transport/transmission.h"
#include "io/sample_file.h"

typedef struct {
    const char *name;
    transmission_fields transmission;
    softbit_cf32 *symbols;
    softbit_cf32 *as_read;  /* once `symbols` have been scaled; else NULL */
    float *nats;            /* or NULL. These LLRs are decoded in place of the symbols */
    double stated_variance; /* NaN if there is none */
    double noise_variance;  /* that, or an estimate */
    double first_variance;  /* as it stood after reading */
    double gain;            /* by which the symbols have been scaled */
    bool is_integer, is_scaled;
    bool has_other_bursts; /* it has annotations, and none was chosen */
} capture;

/* What the options say of a capture. */
typedef struct {
    transmission_fields transmission;
    double noise_variance;   /* or NaN */
    uint32_t annotation;     /* if that option was given */
    sample_settings samples; /* of a plain file */
    /* Fails on a transmission that cannot be decoded. */
    void (*require)(const transmission_fields *, const invocation *call, const char *subject);
} capture_settings;

/* Scales symbols that are integers or plainly not normalised. */
capture capture_read(const invocation *call, const char *path, const capture_settings *settings);
void capture_free(capture *received);

/* Fits the symbols to their constellation, once. False if that changes little or nothing. */
bool capture_scale(capture *received, const invocation *call);

/* Gives it `nats`, from a scale and a noise estimate for each stretch, if it has several. */
bool capture_follow(capture *received, const invocation *call);
void capture_unfollow(capture *received);

/* For a reference, and for free(): `nats` as doubles, or else the symbols as softbit_cf64. */
void *capture_widen(const capture *received);

#endif
