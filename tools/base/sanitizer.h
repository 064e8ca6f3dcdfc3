/* The address sanitizer's poisoning, which does nothing in other builds. */
#ifndef SOFTBIT_BASE_SANITIZER_H
#define SOFTBIT_BASE_SANITIZER_H

#include <softbit/core.h>

#define ADDRESS_SANITIZER (SOFTBIT_RED_ZONE_BYTES > 0)

#if ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes) ((void)(start), (void)(bytes))
#define ASAN_UNPOISON_MEMORY_REGION(start, bytes) ((void)(start), (void)(bytes))
#endif

#endif
