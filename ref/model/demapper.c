/* A demapper whose symbols and LLRs are a hardware's words, and which is exact between them. */
#include <stdlib.h>
#include <string.h>

#include "core/config.h"
#include "ref/model/model.h"
#include "ref/qam/points.h"

typedef struct {
    softbit_ref_model base;
    demapper_hardware hardware;
    softbit_constellation constellation;
    softbit_cf32 points[SOFTBIT_MAX_TABLE_POINTS];
    size_t bits;           /* in a symbol */
    size_t count, room;    /* symbols: of the latest call, and that the arrays hold */
    softbit_cf64 *symbols; /* as the hardware holds them */
    int16_t *symbol_words, *llr_words;
} demapper_model;

static void close_model(softbit_ref_model *base) {
    const demapper_model *model = (demapper_model *)base;
    free(model->symbols);
    free(model->symbol_words);
    free(model->llr_words);
}

static bool read_stage(softbit_ref_model *base, softbit_ref_model_stage *stage, const char *name) {
    const demapper_model *model = (demapper_model *)base;
    const demapper_hardware *hardware = &model->hardware;
    if (strcmp(name, "symbols") == 0) {
        *stage =
            (softbit_ref_model_stage){.words = model->symbol_words, .step = hardware->symbol_step};
        return give_count(stage, 2 * model->count, hardware->symbol.bits);
    }
    stage->words = model->llr_words;
    return strcmp(name, "llr") == 0 &&
           give_count(stage, model->count * model->bits, hardware->ports.channel.bits);
}

static const model_kind demapper_kind = {.read = read_stage, .close = close_model};

static softbit_status prepare(demapper_model *model, const softbit_constellation *constellation) {
    point_set set;
    TRY(softbit_ref_list_points(&set, constellation));
    model->bits = (size_t)set.bits * (size_t)set.components;
    model->constellation = *constellation;
    if (constellation->modulation == SOFTBIT_TABLE) {
        memcpy(model->points, constellation->points,
               constellation->point_count * sizeof *model->points);
        model->constellation.points = model->points;
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_model_create_demapper(softbit_ref_model **model, char *message,
                                                 const softbit_ref_hardware *hardware,
                                                 const softbit_constellation *constellation) {
    TRY(softbit_ref_model_wanted(model, message, hardware, SECTION_DEMAPPER));
    demapper_model *made = calloc(1, sizeof *made);
    if (!made)
        return end_message(message, SOFTBIT_ERR_MEMORY);
    made->hardware = hardware->demapper;
    made->base = (softbit_ref_model){.kind = &demapper_kind,
                                     .ports = &made->hardware.ports,
                                     .step = {made->hardware.ports.step}};
    *model = &made->base;
    return softbit_ref_model_created(model, message, prepare(made, constellation));
}

static softbit_status make_room(demapper_model *model, size_t count) {
    if (count <= model->room)
        return SOFTBIT_OK;
    close_model(&model->base);
    model->symbols = calloc(count, sizeof *model->symbols);
    model->symbol_words = calloc(count, 2 * sizeof(int16_t));
    model->llr_words = calloc(count, model->bits * sizeof(int16_t));
    model->room = model->symbols && model->symbol_words && model->llr_words ? count : 0;
    return model->room ? SOFTBIT_OK : SOFTBIT_ERR_MEMORY;
}

static softbit_status round_symbols(const demapper_model *model, const softbit_cf64 *symbols,
                                    size_t count) {
    const demapper_hardware *hardware = &model->hardware;
    const rounding_rule rule = rule_of(hardware->symbol_rounding);
    const double step = hardware->symbol_step;
    for (size_t i = 0; i < count; i++) {
        if (is_nan(symbols[i]))
            return SOFTBIT_ERR_NAN;
        int16_t *parts = model->symbol_words + 2 * i;
        parts[0] = word_of(symbols[i].re / step, hardware->symbol, rule);
        parts[1] = word_of(symbols[i].im / step, hardware->symbol, rule);
        model->symbols[i] = (softbit_cf64){parts[0] * step, parts[1] * step};
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_model_demap(softbit_ref_model *model, double *llr,
                                       const softbit_cf64 *symbols, size_t count,
                                       double noise_variance,
                                       const softbit_ref_demap_options *options) {
    if (!model || !llr || !symbols)
        return SOFTBIT_ERR_NULL;
    if (model->kind != &demapper_kind)
        return SOFTBIT_ERR_ARITHMETIC_CODE;
    demapper_model *demapper = (demapper_model *)model;
    softbit_ref_demap_options known;
    TRY(READ_CONFIG(known, options));
    known.algorithm =
        demapper->hardware.algorithm == DEMAP_LOGMAP ? SOFTBIT_LOGMAP : SOFTBIT_MAXLOG;
    model->lanes = 0;
    TRY(make_room(demapper, max_size(count, 1)));
    TRY(round_symbols(demapper, symbols, count));
    TRY(softbit_ref_demap(llr, demapper->symbols, count, &demapper->constellation, noise_variance,
                          &known));
    const decoder_ports *ports = model->ports;
    const double step = polarity_of(ports->sign) * ports->step;
    const rounding_rule rule = rule_of(ports->channel_rounding);
    for (size_t i = 0; i < count * demapper->bits; i++) {
        if (isnan(llr[i])) /* from a prior */
            return SOFTBIT_ERR_NAN;
        demapper->llr_words[i] = word_of(llr[i] / step, ports->channel, rule);
        llr[i] = demapper->llr_words[i] * step;
    }
    demapper->count = count;
    model->lanes = 1;
    return SOFTBIT_OK;
}
