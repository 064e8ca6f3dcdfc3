/* Which instruction sets this CPU runs. Nothing is remembered: the library has no writable data. */
#include "core/common.h"
#include "simd/dispatch.h"

#if defined(SOFTBIT_WITH_AVX2) || defined(SOFTBIT_WITH_AVX512)
#include <cpuid.h>

/* XCR0: the registers that the operating system saves. */
enum { SAVES_YMM = 0x06, SAVES_ZMM = 0xE6 };

static inline bool has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

static inline bool x86_has(unsigned saved_registers, unsigned extended_features) {
    unsigned eax, ebx, ecx, edx;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) ||
        !has_all(ecx, bit_OSXSAVE | bit_AVX | bit_FMA | bit_PCLMUL))
        return false;
    __asm__("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
    return has_all(eax, saved_registers) && __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) &&
           has_all(ebx, bit_AVX2 | bit_BMI2 | extended_features);
}
#endif

#if defined(SOFTBIT_WITH_NEON) && defined(__arm__) && defined(__linux__)
#include <sys/auxv.h>
#define HAS_NEON() ((getauxval(AT_HWCAP) & HWCAP_ARM_NEON) != 0)
#else
#define HAS_NEON() true /* part of AArch64; on bare metal, whoever builds it knows the CPU */
#endif

static bool runs(softbit_isa isa) {
    switch (isa) {
#ifdef SOFTBIT_WITH_AVX2
    case SOFTBIT_ISA_AVX2:
        return x86_has(SAVES_YMM, 0);
#endif
#if defined(SOFTBIT_WITH_AVX512) && defined(SOFTBIT_EMULATE_AVX512)
    case SOFTBIT_ISA_AVX512:
        return true;
#elif defined(SOFTBIT_WITH_AVX512)
    case SOFTBIT_ISA_AVX512:
        return x86_has(SAVES_ZMM, bit_AVX512F | bit_AVX512BW | bit_AVX512DQ | bit_AVX512VL);
#endif
#ifdef SOFTBIT_WITH_NEON
    case SOFTBIT_ISA_NEON:
        return HAS_NEON();
#endif
#ifdef SOFTBIT_WITH_PORTABLE
    case SOFTBIT_ISA_PORTABLE:
        return true;
#endif
    default:
        return false;
    }
}

softbit_status softbit_backend_get(const softbit_backend **backend, softbit_isa isa) {
    static const softbit_backend fastest_first[] = {
        {SOFTBIT_ISA_AVX512}, {SOFTBIT_ISA_AVX2}, {SOFTBIT_ISA_NEON}, {SOFTBIT_ISA_PORTABLE}};
    if (!backend)
        return SOFTBIT_ERR_NULL;
    *backend = NULL;
    for (size_t i = 0; i < COUNT_OF(fastest_first); i++) {
        const softbit_isa candidate = fastest_first[i].isa;
        if ((isa == SOFTBIT_ISA_AUTO || isa == candidate) && runs(candidate)) {
            *backend = &fastest_first[i];
            return SOFTBIT_OK;
        }
    }
    return SOFTBIT_ERR_ISA;
}

softbit_isa softbit_backend_isa(const softbit_backend *backend) {
    return backend ? backend->isa : SOFTBIT_ISA_AUTO;
}

const char *softbit_isa_name(softbit_isa isa) {
    static const char names[][sizeof "portable"] = {"auto", "portable", "neon", "avx2", "avx512"};
    return (size_t)isa < COUNT_OF(names) ? names[isa] : NULL;
}
