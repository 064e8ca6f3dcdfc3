/* Why a transport block may have failed its CRC. */
#ifndef SOFTBIT_CLI_TRANSPORT_SLIPS_H
#define SOFTBIT_CLI_TRANSPORT_SLIPS_H

#include "cli/transport/capture.h"

/* A common mistake without which the CRC would hold, in words; or an empty phrase. The captures end
 * as they began. */
phrase find_capture_slip(const invocation *call, capture *captures, size_t count);

#endif
