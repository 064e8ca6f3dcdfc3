#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/common.h"
#include "cli/transport/chain.h"
#include "io/bit_file.h"
#include "io/container.h"
#include "io/report.h"
#include "links/stimuli/random.h"

typedef struct {
    transmission_fields transmission;
    double snr_db; /* NaN for no noise */
    bit_packing packing;
} encode_settings;

static const option encode_options[] = {
    OPTION(encode_settings, transmission.modulation, "modulation", "M", "the constellation",
           .choices = transmission_modulations, .required = true),
    OPTION(encode_settings, transmission.symbols, "symbols", "N", "how many symbols to fill",
           .min = 1, .max = MOST_SYMBOLS, .required = true),
    OPTION(encode_settings, snr_db, "snr-db", "DB", "add white Gaussian noise at this Es/N0",
           .min = -100, .max = 200),
    {0},
};

/* Sets `tbs`, or checks it if an option has. */
static uint8_t *read_payload(transmission_fields *transmission, const char *path,
                             bit_packing packing) {
    /* A payload may hold anything, so its content says nothing of its form. */
    if (packing == BITS_AUTO && container_of_name(path) == CONTAINER_RAW)
        packing = BITS_PACKED;
    size_t bits;
    uint8_t *payload = bits_read_all(path, packing, &bits,
                                     transmission->standard == STANDARD_LTE ? SOFTBIT_LTE_MAX_TBS
                                                                            : MOST_PAYLOAD_BITS);
    /* A control payload need not fill its last byte. */
    if (is_control(transmission) && packing != BITS_UNPACKED &&
        round_up(transmission->tbs, 8) == bits) {
        for (size_t i = transmission->tbs; i < bits; i++)
            if (get_bit(payload, i))
                fail("%s: found a 1 after the %" PRIu32
                     " bits of --tbs, expected zeros to fill the last byte",
                     path, transmission->tbs);
        return payload;
    }
    if (bits % 8 != 0 && transmission->standard == STANDARD_LTE)
        fail("%s: found %zu bits, expected a multiple of 8", path, bits);
    if (transmission->tbs != 0 && transmission->tbs != bits)
        fail("%s: found %zu bits, expected the %" PRIu32 " of --tbs", path, bits,
             transmission->tbs);
    transmission->tbs = (uint32_t)bits;
    return payload;
}

/* The standard's 10 and 12 columns end in the guard period. With 9 or 11 it is left out already. */
static bool usually_has_guard(const transmission_fields *transmission) {
    return columns_of(transmission) == 10 || columns_of(transmission) == 12;
}

static void report(const transmission_fields *transmission, const invocation *call) {
    const block_sizes sizes = codec_of(transmission)->sizes(transmission);
    const double rate =
        sizes.bits / (double)(sent_symbols(transmission) * symbol_bits_of(transmission));
    if (call->common.json)
        print_json(json_pack("{sI sI sI sf ss}", "tbs", (json_int_t)transmission->tbs,
                             "code_blocks", (json_int_t)sizes.code_blocks, "symbols",
                             (json_int_t)transmission->symbols, "code_rate", rate, "isa",
                             engine_name(call)));
    else
        print_summary("%" PRIu32 " bits in %" PRIu32 " symbols, at code rate %.3f%s",
                      transmission->tbs, transmission->symbols, rate,
                      rate > 1 ? ": it decodes only with another transmission" : "");
}

static int run(invocation *call) {
    encode_settings settings = {.transmission = transmission_defaults, .snr_db = NAN};
    transmission_fields *transmission = &settings.transmission;
    parse_arguments(call, GROUPS({encode_options, &settings}, {transmission_options, transmission},
                                 {bit_input_options, &settings.packing}));
    uint8_t *payload = read_payload(transmission, call->operands[0], settings.packing);
    if (!option_given(call, "guard-symbol"))
        transmission->guard_symbol = usually_has_guard(transmission);
    require_transmission(transmission, call, call->operands[0]);

    softbit_cf32 *symbols = chain_encode(call, payload, transmission);
    json_t *fields = transmission_json(transmission);
    if (!isnan(settings.snr_db)) {
        const double variance = pow(10, -settings.snr_db / 10);
        sim_random random;
        sim_random_start(&random, call->backend, call->common.seed, 0);
        sim_add_complex_gaussians(&random, symbols, sent_symbols(transmission), variance);
        json_object_set_new(fields, "softbit:noise_variance", json_real(variance));
    }
    sigmf_write(sigmf_create(call, call->common.output, 1, fields), symbols, transmission->symbols);
    report(transmission, call);
    free(symbols);
    free(payload);
    return EXIT_YES;
}

const command encode_command = {
    .name = "encode",
    .summary = "encode an LTE or NR block, as a SigMF recording of symbols",
    .details = "IN.tb is the payload, without a CRC. -o NAME writes NAME.sigmf-meta and "
               "NAME.sigmf-data, which 'softbit decode' reads. The sidelink's guard "
               "column is written as zeros.",
    .example = "softbit encode payload.tb -o block --modulation 16qam --symbols 6000\n"
               "softbit encode payload.tb -o again --modulation qpsk --symbols 9000 --rv 2 "
               "--snr-db 3 --seed 7\n"
               "softbit encode payload.tb -o nr --standard nr --code-rate 490/1024 --modulation "
               "16qam --symbols 4200",
    .operands = "IN.tb",
    .min_operands = 1,
    .max_operands = 1,
    .common = NEEDS_OUTPUT | TAKES_ENGINE | TAKES_SEED | TAKES_ISA | TAKES_JSON,
    .run = run,
};
