/* The bodies of `_size` and `_init`, for an object that one function checks, lays out and fills:
 *
 *     static softbit_status lay_out(type **object, arena *memory, ...);
 *
 * The arguments at the end are the ones that all three end with. */
#ifndef SOFTBIT_CORE_OBJECT_H
#define SOFTBIT_CORE_OBJECT_H

#include "core/arena.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): `type` is a type. */
#define SIZE_OF_LAYOUT(type, bytes, ...)                                                           \
    do {                                                                                           \
        if (!(bytes))                                                                              \
            return SOFTBIT_ERR_NULL;                                                               \
        type *none;                                                                                \
        arena counted = arena_counting();                                                          \
        TRY(lay_out(&none, &counted, __VA_ARGS__));                                                \
        return arena_size(&counted, bytes);                                                        \
    } while (0)

#define INIT_BY_LAYOUT(type, object, memory, bytes, ...)                                           \
    do {                                                                                           \
        if (!(object) || !(memory))                                                                \
            return SOFTBIT_ERR_NULL;                                                               \
        *(object) = NULL;                                                                          \
        size_t needed;                                                                             \
        TRY(type##_size(&needed, __VA_ARGS__));                                                    \
        if ((bytes) < needed)                                                                      \
            return SOFTBIT_ERR_MEMORY;                                                             \
        type *made;                                                                                \
        arena room = arena_in(memory);                                                             \
        TRY(lay_out(&made, &room, __VA_ARGS__));                                                   \
        *(object) = made;                                                                          \
        return SOFTBIT_OK;                                                                         \
    } while (0)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
