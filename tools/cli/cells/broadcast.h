/* The broadcast channel: from a cell's subframes to its MIB. TS 36.211 6.6 and TS 36.212 5.3.1. */
#ifndef SOFTBIT_CLI_CELLS_BROADCAST_H
#define SOFTBIT_CLI_CELLS_BROADCAST_H

#include "cli/cells/subframes.h"

typedef struct broadcast_receiver broadcast_receiver;

broadcast_receiver *broadcast_create(const softbit_backend *backend);
void broadcast_destroy(broadcast_receiver *self);

/* Fills in the cell from its `sync`. False if no MIB in the window decodes. */
bool receive_broadcast(broadcast_receiver *self, found_cell *found, subframe_reader *reader,
                       window in);

#endif
