#include "sim/antennas.h"

#include "base/common.h"
#include "links/modulations.h"

enum { RUN = 4 }; /* floats that any compiler can take at once */

const option antenna_options[] = {
    ANTENNA_OPTIONS(antenna_settings, antennas, streams, modulation),
    OPTION(antenna_settings, estimation_error, "estimation-error", "V",
           "the variance of an error in each gain that the receiver is told", .max = 1),
    OPTION(antenna_settings, floats, "float", NULL, "give the kernels float32 samples, not Q12"),
    {0},
};

size_t antenna_settings_complete(antenna_settings *settings) {
    settings->streams = settings->streams ? settings->streams : settings->antennas;
    return settings->streams *
           softbit_bits_per_symbol(&(softbit_constellation){.modulation = settings->modulation});
}

static antenna_samples take_samples(sim_worker *worker, size_t count) {
    return (antenna_samples){count, SIM_BUFFER(worker, softbit_cf32, count + RUN),
                             SIM_BUFFER(worker, softbit_ci16, count),
                             SIM_BUFFER(worker, softbit_cf64, count)};
}

antenna_channel antenna_channel_in(sim_worker *worker, antenna_settings settings, size_t blocks,
                                   size_t block_vectors) {
    const size_t vectors = blocks * block_vectors;
    return (antenna_channel){
        worker->link,
        settings,
        blocks,
        block_vectors,
        .symbols = SIM_BUFFER(worker, softbit_cf32, vectors * settings.streams),
        .received = take_samples(worker, vectors * settings.antennas),
        .channels = take_samples(worker, blocks * settings.antennas * settings.streams),
        .noise = channel_noise_in(worker, &settings.channel, vectors, settings.antennas)};
}

/* y = H x. Each part of a row's product is a real dot product, which zeros pad to whole runs. */
static void multiply(softbit_cf32 *y, const softbit_cf32 *h, const softbit_cf32 *x, size_t antennas,
                     size_t streams) {
    softbit_cf32 for_re[SOFTBIT_MMSE_MAX_STREAMS + 1], for_im[SOFTBIT_MMSE_MAX_STREAMS + 1];
    for (size_t j = 0; j < streams; j++) {
        for_re[j] = (softbit_cf32){x[j].re, -x[j].im};
        for_im[j] = (softbit_cf32){x[j].im, x[j].re};
    }
    for_re[streams] = for_im[streams] = (softbit_cf32){0, 0};
    for (size_t a = 0; a < antennas; a++) {
        const float *row = (const float *)(h + a * streams);
        float re[RUN] = {0}, im[RUN] = {0};
        for (size_t i = 0; i < 2 * streams; i += RUN) {
            for (size_t lane = 0; lane < RUN; lane++)
                re[lane] += row[i + lane] * ((const float *)for_re)[i + lane];
            for (size_t lane = 0; lane < RUN; lane++)
                im[lane] += row[i + lane] * ((const float *)for_im)[i + lane];
        }
        y[a] = (softbit_cf32){re[0] + re[2] + (re[1] + re[3]), im[0] + im[2] + (im[1] + im[3])};
    }
}

void antenna_channel_send(antenna_channel *self, sim_random *random, double ebn0_db,
                          double bits_per_symbol) {
    const size_t antennas = self->settings.antennas, streams = self->settings.streams;
    const double noise = (double)antennas / (bits_per_symbol * sim_ratio(ebn0_db));
    const double gain = 1 / ((double)streams + noise), error = self->settings.estimation_error;
    softbit_cf32 *h = self->channels.floats, *y = self->received.floats;

    channel_draw_frame(&self->settings.channel, random, h, self->blocks, antennas, streams, gain);
    for (size_t v = 0; v < self->blocks * self->block_vectors; v++)
        multiply(y + v * antennas, h + v / self->block_vectors * antennas * streams,
                 self->symbols + v * streams, antennas, streams);
    channel_add_noise(&self->noise, random, y, gain * noise);
    if (error > 0)
        sim_add_complex_gaussians(random, h, self->channels.count, gain * error);
    self->noise_variance = gain * (noise + (double)streams * error);
}

void antenna_channel_round(const antenna_channel *self) {
    sim_to_q12(self->link, self->received.q12, self->received.floats, self->received.count);
    sim_to_q12(self->link, self->channels.q12, self->channels.floats, self->channels.count);
}

void antenna_channel_widen(const antenna_channel *self) {
    samples_widen(self->received.doubles, self->received.floats, self->received.count);
    samples_widen(self->channels.doubles, self->channels.floats, self->channels.count);
}

softbit_status antenna_channel_detect(const antenna_channel *self, softbit_mmse *mmse,
                                      softbit_llr *llr, void *estimates, float *variances,
                                      const softbit_constellation *constellation,
                                      softbit_algorithm algorithm) {
    const softbit_backend *backend = self->link->backend;
    const size_t vectors = self->blocks, symbols = vectors * self->settings.streams;
    const float noise = (float)self->noise_variance;
    const softbit_demap_options demap = {
        .size = sizeof demap, .algorithm = algorithm, .variances = variances};
    if (self->settings.floats) {
        TRY(softbit_mmse_detect_cf32(mmse, estimates, variances, self->received.floats,
                                     self->channels.floats, NULL, NULL, vectors, noise));
        return softbit_demap_cf32(backend, llr, estimates, symbols, constellation, 0, &demap);
    }
    antenna_channel_round(self);
    TRY(softbit_mmse_detect_ci16(mmse, estimates, variances, self->received.q12, self->channels.q12,
                                 NULL, NULL, vectors, noise));
    return softbit_demap_ci16(backend, llr, estimates, symbols, constellation, 0, &demap);
}
