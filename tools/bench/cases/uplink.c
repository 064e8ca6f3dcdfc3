/* A subframe of 20 MHz on two antennas, from samples to a checked payload. At this SNR the decoder
 * stops early, so the front end has its largest share. */
#include "bench/case.h"
#include "links/stimuli/uplink_subframe.h"

enum { TBS = 75376, SNR_DB = 30 };

typedef uplink_subframe channel;

static softbit_status prepare(bench_run *run) {
    channel *data = run->data = BENCH_BUFFER(run, channel, 1);
    TRY(uplink_make(data, &run->buffers, (uplink_setting){100, 2, TBS, SOFTBIT_QAM64, 0},
                    run->isa));
    sim_random random;
    sim_random_start(&random, run->backend, 1, 0);
    TRY(uplink_send(data, &random, SNR_DB));
    run->items = TBS;
    return uplink_receive(data, NULL);
}

TIMED(receive, uplink_receive(data, NULL))
TIMED(ref_receive, uplink_receive_ideally(data, NULL))
/* From the same equalised symbols, by the quickest way: with one variance for them all. */
TIMED(decode,
      softbit_lte_decode_ci16(data->decoder, NULL, data->decided, &data->result, data->symbols,
                              (float)data->variances_q24[0] * 0x1p-24F, &data->transmission, NULL))

const bench_case uplink_cases[] = {
    {"lte-uplink", "20MHz-2-antennas-64qam", "bits", 0, prepare, receive, ref_receive},
    {"lte-uplink", "transport-block-alone", "bits", 0, prepare, decode, NULL},
    {0},
};
