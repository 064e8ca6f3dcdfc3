#ifndef SOFTBIT_CORE_METRIC_KIND_H
#define SOFTBIT_CORE_METRIC_KIND_H

#include <stdbool.h>

/* An algorithm and a width of metrics. The vector code takes it as a constant. */
typedef enum { MAXLOG_16, LOGMAP_16, MAXLOG_8 } metric_kind;

static inline metric_kind metric_kind_of(bool narrow, bool logmap) {
    return narrow ? MAXLOG_8 : logmap ? LOGMAP_16 : MAXLOG_16;
}

#endif
