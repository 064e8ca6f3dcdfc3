#include "cli/cells/search.h"

#include <stdlib.h>

#include "cli/cells/broadcast.h"
#include "cli/cells/cleaner.h"
#include "cli/cells/secondary.h"

enum {
    CELL_IDS = 504,
    MOST_ERROR_HZ = FREQUENCY_STEP_HZ * 3 / 4, /* of a primary peak that is worth following */
    /* In standard deviations of the pilots. A CRC of 16 bits is too weak to be tried on every
     * match. */
    LIKELY_PILOTS = 4,
    /* A cell is reported without its MIB only on far more evidence. */
    CERTAIN_PILOTS = 16,
    CERTAIN_MATCH = 20,
    STEADY_FRAMES = WINDOW / (2 * HALF_FRAME) - 1, /* all that lie whole in a window */
};

typedef struct {
    cleaner *cleaning;
    primary_search *primary;
    secondary_search *secondary;
    subframe_reader subframes;
    broadcast_receiver *broadcast;
    cell_list list;
    bool steady; /* a cell was heard throughout the latest window, at `carrier_hz` */
    double carrier_hz;
} search;

/* A cell keeps its first MIB, and the measurements of its best window. */
static void note(cell_list *list, const found_cell *seen) {
    size_t i = 0;
    while (i < list->count && list->cells[i].sync.id != seen->sync.id)
        i++;
    if (i == list->count) {
        list->cells = reallocate(list->cells, ++list->count, sizeof *list->cells);
        list->cells[i] = *seen;
    }
    found_cell *known = &list->cells[i];
    if (!seen->decoded || (known->decoded && known->snr >= seen->snr))
        return;
    const found_cell earlier = *known;
    *known = *seen;
    if (earlier.decoded)
        known->mib = earlier.mib;
}

/* Tries each frequency that the match allows. True if the cell's MIB decodes. */
static bool follow_match(search *self, window in, uint64_t first, const secondary_match *match,
                         double rough_hz) {
    cell_sync syncs[3];
    double evidence[COUNT_OF(syncs)] = {0};
    for (size_t i = 0; i < COUNT_OF(syncs); i++) {
        syncs[i] = match->sync;
        syncs[i].timing.frequency += ((double)i - 1) * match->ambiguity_hz;
        if (i == 1 || fabs(syncs[i].timing.frequency - rough_hz) < MOST_ERROR_HZ)
            evidence[i] = tune_to_pilots(&self->subframes, &syncs[i], in);
    }
    for (;;) {
        size_t best = 0;
        for (size_t i = 1; i < COUNT_OF(syncs); i++)
            best = evidence[i] > evidence[best] ? i : best;
        if (evidence[best] < LIKELY_PILOTS)
            return false;
        found_cell seen = {.sync = syncs[best]};
        seen.decoded = receive_broadcast(self->broadcast, &seen, &self->subframes, in);
        if (seen.frames >= STEADY_FRAMES) {
            self->steady = true;
            self->carrier_hz = seen.sync.timing.frequency;
        }
        seen.mib.frame_start += (double)first;
        if (self->list.swapped)
            seen.sync.timing.frequency *= -1;
        if (seen.decoded || (evidence[best] > CERTAIN_PILOTS && match->score > CERTAIN_MATCH))
            note(&self->list, &seen);
        if (seen.decoded)
            return true;
        evidence[best] = 0;
    }
}

static void follow_peaks(search *self, window in, uint64_t first, const double *carrier_hz) {
    bool decoded[CELL_IDS] = {false};
    size_t peak_count;
    const primary_peak *peaks = primary_peaks(self->primary, &peak_count, in, carrier_hz);
    self->steady = false;
    for (const primary_peak *peak = peaks; peak < peaks + peak_count; peak++) {
        secondary_match matches[MOST_MATCHES];
        const size_t count = secondary_matches(self->secondary, matches, in, peak);
        for (const secondary_match *match = matches; match < matches + count; match++)
            if (!decoded[match->sync.id])
                decoded[match->sync.id] =
                    follow_match(self, in, first, match, peak->timing.frequency);
    }
}

/* A radio is off by the same amount for every cell. So while one cell stays, the others are sought
 * only at its frequency. */
static void search_window(search *self, const baseband *stream) {
    const window in = cleaned(self->cleaning, stream->samples, stream->count, self->list.swapped);
    if (self->steady)
        follow_peaks(self, in, stream->first, &self->carrier_hz);
    if (!self->steady)
        follow_peaks(self, in, stream->first, NULL);
}

static int strongest_first(const void *a, const void *b) {
    const found_cell *first = a, *second = b;
    if (first->snr != second->snr) /* which is 0 without a MIB */
        return first->snr < second->snr ? 1 : -1;
    return (int)first->sync.id - (int)second->sync.id;
}

cell_list search_cells(baseband *stream, double most_offset_hz, const softbit_backend *backend) {
    search self = {.cleaning = cleaner_create(most_offset_hz, softbit_backend_isa(backend)),
                   .primary = primary_create(most_offset_hz, backend),
                   .secondary = secondary_create(backend),
                   .subframes = subframe_reader_open(backend),
                   .broadcast = broadcast_create(backend)};
    while (baseband_advance(stream)) {
        search_window(&self, stream);
        if (stream->first == 0 && self.list.count == 0) {
            self.list.swapped = true;
            search_window(&self, stream);
            self.list.swapped = self.list.count > 0;
        }
    }
    cleaner_destroy(self.cleaning);
    primary_destroy(self.primary);
    secondary_destroy(self.secondary);
    subframe_reader_close(&self.subframes);
    broadcast_destroy(self.broadcast);

    cell_list list = self.list;
    if (list.count > 0)
        qsort(list.cells, list.count, sizeof *list.cells, strongest_first);
    while (list.decoded < list.count && list.cells[list.decoded].decoded)
        list.decoded++;
    return list;
}
