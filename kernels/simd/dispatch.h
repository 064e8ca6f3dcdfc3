/* Run-time dispatch. Each *.simd.c file defines one constant table of its kernels per instruction
 * set, so a program links only the tables that it calls through. */
#ifndef SOFTBIT_SIMD_DISPATCH_H
#define SOFTBIT_SIMD_DISPATCH_H

#include <softbit/core.h>

#include "simd/isas.h"

struct softbit_backend {
    softbit_isa isa;
};

/* The table of this type for one instruction set. */
#define SIMD_TABLE(type, isa) softbit_##type##_##isa

/* NOLINTBEGIN(bugprone-macro-parentheses): these are parts of declarations and expressions. */

/* In the header that defines the table's type. The struct only takes the caller's semicolon. */
#define SIMD_DECLARE(type) SIMD_ISAS(SIMD_EXTERN, type, ) struct softbit_backend
#define SIMD_EXTERN(type, unused, name, ...) extern const type SIMD_TABLE(type, name);

/* The backend's table of this type. A backend exists only for an instruction set that is built. */
#define SIMD_PICK(type, backend)                                                                   \
    ((void)(backend), SIMD_ISAS(SIMD_CHOICE, type, backend) SIMD_OTHERWISE(type))
#define SIMD_CHOICE(type, backend, name, NAME, ...)                                                \
    SIMD_IF(SOFTBIT_WITH_##NAME, (backend)->isa == SOFTBIT_ISA_##NAME ? &SIMD_TABLE(type, name) :)

#ifdef SOFTBIT_WITH_PORTABLE
#define SIMD_OTHERWISE(type) &SIMD_TABLE(type, portable)
#else
#define SIMD_OTHERWISE(type) (const type *)NULL
#endif
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
