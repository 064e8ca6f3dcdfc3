/* Which instruction sets this CPU runs: each has a RUNS_ condition. Nothing is remembered, because
 * the library has no writable data. */
#include "simd/dispatch.h"

#if defined(SOFTBIT_WITH_AVX2) || (defined(SOFTBIT_WITH_AVX512) && !defined(SOFTBIT_EMULATE_AVX512))
#include <cpuid.h>

/* XCR0: the registers that the operating system saves. */
enum { SAVES_YMM = 0x06, SAVES_ZMM = 0xE6 };

static inline bool has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

/* A flag of isas.h lets the compiler use older extensions too, and an emulator or a hypervisor can
 * hide any one of them. These are in ECX of CPUID's leaf 1, and in EBX of its leaf 7. */
#define AVX2_BASIC                                                                                 \
    (bit_SSE3 | bit_SSSE3 | bit_SSE4_1 | bit_SSE4_2 | bit_POPCNT | bit_PCLMUL | bit_XSAVE |        \
     bit_OSXSAVE | bit_AVX | bit_FMA)
#define AVX2_EXTENDED (bit_AVX2 | bit_BMI | bit_BMI2)
#define AVX512_BASIC (AVX2_BASIC | bit_F16C)
#define AVX512_EXTENDED (AVX2_EXTENDED | bit_AVX512F | bit_AVX512BW | bit_AVX512DQ | bit_AVX512VL)

static inline bool x86_has(unsigned saved_registers, unsigned basic, unsigned extended) {
    unsigned eax, ebx, ecx, edx;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || !has_all(ecx, basic))
        return false;
    __asm__("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
    return has_all(eax, saved_registers) && __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) &&
           has_all(ebx, extended);
}
#endif

#define RUNS_PORTABLE true
#define RUNS_AVX2 x86_has(SAVES_YMM, AVX2_BASIC, AVX2_EXTENDED)

#ifdef SOFTBIT_EMULATE_AVX512
#define RUNS_AVX512 true
#else
#define RUNS_AVX512 x86_has(SAVES_ZMM, AVX512_BASIC, AVX512_EXTENDED)
#endif

#if defined(SOFTBIT_WITH_NEON) && defined(__arm__) && defined(__linux__)
#include <sys/auxv.h>
enum { HAS_NEON = 1 << 12 }; /* glibc's HWCAP_ARM_NEON, and Android's HWCAP_NEON */
#define RUNS_NEON ((getauxval(AT_HWCAP) & HAS_NEON) != 0)
#else
#define RUNS_NEON true /* part of AArch64; on bare metal, whoever builds it knows the CPU */
#endif

#define RUNS_HELIUM true /* it is built only for a CPU that has it */

#define OR_RUNS(isa, b, name, NAME, ...)                                                           \
    SIMD_IF(SOFTBIT_WITH_##NAME, || ((isa) == SOFTBIT_ISA_##NAME && RUNS_##NAME))
static bool runs(softbit_isa isa) { return false SIMD_ISAS(OR_RUNS, isa, ); }

#define BACKEND(a, b, name, NAME, ...) {SOFTBIT_ISA_##NAME},
static const softbit_backend slowest_first[] = {SIMD_ISAS(BACKEND, , )};

softbit_status softbit_backend_get(const softbit_backend **backend, softbit_isa isa) {
    if (!backend)
        return SOFTBIT_ERR_NULL;
    *backend = NULL;
    for (size_t i = sizeof slowest_first / sizeof *slowest_first; i-- > 0;) {
        const softbit_isa candidate = slowest_first[i].isa;
        if ((isa == SOFTBIT_ISA_AUTO || isa == candidate) && runs(candidate)) {
            *backend = &slowest_first[i];
            return SOFTBIT_OK;
        }
    }
    return SOFTBIT_ERR_ISA;
}

softbit_isa softbit_backend_isa(const softbit_backend *backend) {
    return backend ? backend->isa : SOFTBIT_ISA_AUTO;
}

#define NAME_OF(a, b, name, NAME, ...) [SOFTBIT_ISA_##NAME] = #name,

const char *softbit_isa_name(softbit_isa isa) {
    static const char names[][sizeof "portable"] = {"auto", SIMD_ISAS(NAME_OF, , )};
    return (size_t)isa < sizeof names / sizeof *names ? names[isa] : NULL;
}
