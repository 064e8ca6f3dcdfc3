#include "links/stimuli/mimo.h"

#include <complex.h>
#include <math.h>
#include <softbit/qam.h>

enum { MOST = SOFTBIT_MMSE_MAX_STREAMS, ONE = 4096 };

#define TAKE(buffers, type, count)                                                                 \
    ((type *)pool_take(buffers, (count) * sizeof(type), aligned ? 0 : _Alignof(type)))

mimo_values mimo_take_values(pool *buffers, size_t count, bool aligned) {
    return (mimo_values){TAKE(buffers, softbit_ci16, count), TAKE(buffers, softbit_cf32, count),
                         TAKE(buffers, softbit_cf64, count)};
}

static mimo_variances take_variances(pool *buffers, size_t count, bool aligned) {
    return (mimo_variances){TAKE(buffers, float, count), TAKE(buffers, double, count),
                            TAKE(buffers, uint32_t, count)};
}

static double saturated(double x) { return fmax(INT16_MIN, fmin(INT16_MAX, x * ONE)) / ONE; }

void mimo_set(mimo_values values, size_t index, double re, double im) {
    const softbit_ci16 x = {(int16_t)lround(saturated(re) * ONE),
                            (int16_t)lround(saturated(im) * ONE)};
    values.q12[index] = x;
    values.floats[index] = (softbit_cf32){(float)x.re / ONE, (float)x.im / ONE};
    values.doubles[index] = (softbit_cf64){(double)x.re / ONE, (double)x.im / ONE};
}

static void set(mimo_values values, size_t index, double complex x) {
    mimo_set(values, index, creal(x), cimag(x));
}

static double complex get(mimo_values values, size_t index) {
    return values.doubles[index].re + I * values.doubles[index].im;
}

static double complex gaussian(rng *random) {
    const double re = rng_gaussian(random);
    return (re + I * rng_gaussian(random)) * sqrt(0.5);
}

static double complex corner(rng *random) {
    const uint32_t signs = rng_below(random, 4);
    return (signs & 1 ? -1 : 1) + I * (signs & 2 ? -1 : 1);
}

static void correlate(double complex h[MOST][MOST], size_t rows, size_t columns, double rho) {
    const double fresh = sqrt(1 - rho * rho);
    for (size_t a = 0; a < rows; a++)
        for (size_t i = 1; i < columns; i++)
            h[a][i] = rho * h[a][i - 1] + fresh * h[a][i];
    for (size_t a = 1; a < rows; a++)
        for (size_t i = 0; i < columns; i++)
            h[a][i] = rho * h[a - 1][i] + fresh * h[a][i];
}

/* With entries of unit variance, unless its kind says otherwise. */
static void draw_channel(double complex h[MOST][MOST], rng *random, const mimo_setting *setting) {
    const mimo_channel kind = setting->channel;
    for (size_t i = 0; i < setting->streams; i++) {
        const double complex factor = gaussian(random);
        const double gain = kind == MIMO_NEAR_FAR          ? pow(10, -3.5 * rng_uniform(random))
                            : kind == MIMO_TWINS && i == 2 ? 0.01
                                                           : kind != MIMO_ZERO;
        for (size_t a = 0; a < setting->antennas; a++) {
            h[a][i] = gain * gaussian(random);
            if (kind == MIMO_TWINS && i == 1)
                h[a][i] = h[a][0];
            if (kind == MIMO_RANK_ONE && i > 0)
                h[a][i] = h[a][0] * factor / 3; /* with room for the tails of y */
            if (kind == MIMO_IDENTITY)
                h[a][i] = a == i;
            if (kind == MIMO_FULL_SCALE)
                h[a][i] = 100 * corner(random);
        }
    }
    if (kind == MIMO_CORRELATED)
        correlate(h, setting->antennas, setting->streams, 0.9);
}

static double draw_prior_variance(rng *random) {
    const uint32_t kind = rng_below(random, 8);
    return kind < 2 ? 1 : kind == 2 ? 0x1p-15 : (float)exp2(-15 * rng_uniform(random));
}

static void draw_symbols(const mimo_problems *p, rng *random, size_t channel, size_t vector) {
    const size_t n = p->setting.streams;
    const double size = p->setting.channel == MIMO_FULL_SCALE ? 0.125 / sqrt((double)n) : 1;
    for (size_t i = 0; i < n; i++) {
        const double v = p->setting.priors ? p->prior_variances.doubles[channel * n + i] : 1;
        const double complex mean = size * corner(random) * sqrt((1 - v) / 2);
        if (p->setting.priors)
            set(p->means, vector * n + i, mean);
        set(p->sent, vector * n + i, mean + size * sqrt(v) * gaussian(random));
    }
}

void mimo_send(const mimo_problems *p, rng *random) {
    const size_t antennas = p->setting.antennas, n = p->setting.streams;
    for (size_t vector = 0; vector < p->count * p->vectors; vector++) {
        const size_t first_row = vector / p->vectors * antennas;
        for (size_t a = 0; a < antennas; a++) {
            double complex y = sqrt((double)p->noise_variance) * gaussian(random);
            for (size_t i = 0; i < n; i++)
                y += get(p->channels, (first_row + a) * n + i) * get(p->sent, vector * n + i);
            set(p->received, vector * antennas + a, y);
        }
    }
}

mimo_problems mimo_draw(pool *buffers, rng *random, mimo_setting setting, size_t count,
                        size_t vectors) {
    const size_t antennas = setting.antennas, n = setting.streams, outputs = count * vectors * n;
    const double gain = sqrt(1. / (double)n); /* y has unit power, 18 dB below full scale */
    mimo_problems p = {setting, count, vectors,
                       .noise_variance = (float)pow(10, -setting.snr_db / 10)};
    p.channels = mimo_take_values(buffers, count * antennas * n, setting.aligned);
    p.received = mimo_take_values(buffers, count * vectors * antennas, setting.aligned);
    p.sent = mimo_take_values(buffers, outputs, setting.aligned);
    p.estimates = mimo_take_values(buffers, outputs, setting.aligned);
    p.variances = take_variances(buffers, outputs, setting.aligned);
    if (setting.priors) {
        p.means = mimo_take_values(buffers, outputs, setting.aligned);
        p.prior_variances = take_variances(buffers, count * n, setting.aligned);
        for (size_t i = 0; i < count * n; i++)
            p.prior_variances.floats[i] =
                (float)(p.prior_variances.doubles[i] = draw_prior_variance(random));
    }
    for (size_t k = 0; k < count; k++) {
        double complex h[MOST][MOST];
        draw_channel(h, random, &setting);
        for (size_t a = 0; a < antennas; a++)
            for (size_t i = 0; i < n; i++)
                set(p.channels, (k * antennas + a) * n + i, gain * h[a][i]);
        for (size_t v = 0; v < vectors; v++)
            draw_symbols(&p, random, k, k * vectors + v);
    }
    mimo_send(&p, random);
    return p;
}

softbit_mmse_config mimo_config(const mimo_problems *p, softbit_isa isa) {
    return (softbit_mmse_config){sizeof(softbit_mmse_config), isa, (uint32_t)p->setting.antennas,
                                 (uint32_t)p->setting.streams, (uint32_t)p->count};
}

softbit_mmse *mimo_detector(pool *buffers, const mimo_problems *p, softbit_isa isa) {
    const softbit_mmse_config config = mimo_config(p, isa);
    softbit_mmse *mmse = NULL;
    size_t bytes;
    if (softbit_mmse_size(&bytes, &config) == SOFTBIT_OK)
        softbit_mmse_init(&mmse, pool_take(buffers, bytes, 1), bytes, &config);
    return mmse;
}

#define RUN(detect, prepare, apply, values, reals)                                                 \
    if (p->vectors == 1)                                                                           \
        return detect(mmse, p->estimates.values, p->variances.reals, p->received.values,           \
                      p->channels.values, p->means.values, p->prior_variances.reals, p->count,     \
                      p->noise_variance);                                                          \
    const softbit_status status =                                                                  \
        prepare(mmse, p->channels.values, p->prior_variances.reals, p->count, p->noise_variance);  \
    return status != SOFTBIT_OK ? status                                                           \
                                : apply(mmse, p->estimates.values, p->variances.reals,             \
                                        p->received.values, p->means.values, p->vectors)

softbit_status mimo_run_ci16(softbit_mmse *mmse, const mimo_problems *p) {
    RUN(softbit_mmse_detect_ci16, softbit_mmse_prepare_ci16, softbit_mmse_apply_ci16, q12, floats);
}

softbit_status mimo_run_cf32(softbit_mmse *mmse, const mimo_problems *p) {
    RUN(softbit_mmse_detect_cf32, softbit_mmse_prepare_cf32, softbit_mmse_apply_cf32, floats,
        floats);
}

static uint32_t noise_q24(const mimo_problems *p) {
    return (uint32_t)fmin(rint(0x1p24 * p->noise_variance), SOFTBIT_VARIANCE_INFINITE);
}

void mimo_round_noise(mimo_problems *p) { p->noise_variance = (float)noise_q24(p) / 0x1p24F; }

softbit_status mimo_run_integer(const softbit_backend *backend, const mimo_problems *p) {
    const softbit_status status = softbit_mmse_detect_integer(
        backend, p->estimates.q12, p->variances.q24, p->received.q12, p->channels.q12, p->count,
        p->setting.antennas, p->setting.streams, noise_q24(p));
    for (size_t i = 0; status == SOFTBIT_OK && i < p->count * p->setting.streams; i++)
        p->variances.floats[i] = p->variances.q24[i] == SOFTBIT_VARIANCE_INFINITE
                                     ? INFINITY
                                     : (float)ldexp(p->variances.q24[i], -24);
    return status;
}

softbit_status mimo_run_reference(softbit_ref_mmse *mmse, const mimo_problems *p) {
    RUN(softbit_ref_mmse_detect, softbit_ref_mmse_prepare, softbit_ref_mmse_apply, doubles,
        doubles);
}

double mimo_loss_db(const mimo_problems *p, size_t index, bool q12) {
    const softbit_cf64 want = p->estimates.doubles[index];
    const double re = q12 ? (double)p->estimates.q12[index].re / ONE - saturated(want.re)
                          : p->estimates.floats[index].re - want.re;
    const double im = q12 ? (double)p->estimates.q12[index].im / ONE - saturated(want.im)
                          : p->estimates.floats[index].im - want.im;
    return 10 / log(10) * log1p((re * re + im * im) / p->variances.doubles[index]);
}

double mimo_sinr_excess_db(const mimo_problems *p, size_t index) {
    return 10 * log10(p->variances.doubles[index] / p->variances.floats[index]);
}
