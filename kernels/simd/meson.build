kernel_sources += files('cpu.c')

avx2_args = ['-mavx2', '-mfma', '-mbmi2', '-mpclmul']
candidates = {'portable': cc.get_supported_arguments('-Wno-psabi')}
if host_machine.cpu_family() == 'x86_64'
    candidates += {'avx2': avx2_args}
    if get_option('emulate_avx512')
        candidates += {'avx512': candidates['portable'] + ['-DSOFTBIT_EMULATE_AVX512']}
    else
        candidates += {'avx512': avx2_args + ['-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl']}
    endif
elif host_machine.cpu_family() == 'aarch64'
    candidates += {'neon': []}
elif host_machine.cpu_family() == 'arm' and cc.has_header('arm_neon.h', args: '-mfpu=neon')
    candidates += {'neon': ['-mfpu=neon']}
endif

isas = {} # name: compiler arguments
isa_built_args = get_option('emulate_avx512') ? ['-DSOFTBIT_EMULATE_AVX512'] : []
foreach isa, args : candidates
    if isa in get_option('isas')
        isas += {isa: args + ['-DSOFTBIT_TARGET_' + isa.to_upper()]}
        isa_built_args += '-DSOFTBIT_WITH_' + isa.to_upper()
    endif
endforeach

if isas.keys().length() == 0
    error('-Disas names no instruction set of this CPU family; it has: ' + ', '.join(candidates.keys()))
endif
if 'portable' in isas and not cc.has_header('simde/x86/sse4.1.h')
    error('The portable instruction set needs the SIMDe headers (Debian: libsimde-dev)')
endif
