/* SigMF's complex datatypes. */
#ifndef SOFTBIT_IO_SIGMF_DATATYPE_H
#define SOFTBIT_IO_SIGMF_DATATYPE_H

#include <softbit/core.h>

typedef struct {
    char kind;    /* 'f', 'i' or 'u' */
    size_t bytes; /* of a real or an imaginary part */
    bool big_endian;
} sigmf_datatype;

/* False unless the text is a complex datatype, such as "ci16_le". */
bool sigmf_datatype_named(sigmf_datatype *type, const char *text);

/* Integers come out within +-1, and the middle of an unsigned range is 0. */
void sigmf_convert(float *parts, const uint8_t *raw, size_t count, sigmf_datatype type);

#endif
