kernel_sources += files('cpu.c')
vector_sources += files('compact.simd.c')

is_32_bit = cc.sizeof('void *') == 4
known_isas = []
candidates = {} # those of this CPU family, with their flags
foreach line : fs.read('isas.h').split('\n')
    if line.strip().startswith('SET(')
        name = line.split(', ')[2]
        quoted = line.split('"')
        cpu_families = quoted[1].split()
        flags = quoted[3].split()
        if is_32_bit
            flags += quoted.get(5, '').split()
        endif
        # On Windows, GCC spills wide vectors as if the stack were aligned for them (its bug 54412).
        if windows and cc.get_id() == 'gcc' and cpu_families == ['x86_64']
            flags += '-Wa,-muse-unaligned-vector-move'
        endif
        known_isas += name
        if cpu_families == ['any'] or host_machine.cpu_family() in cpu_families
            candidates += {name: flags}
        endif
    endif
endforeach

candidates += {'portable': cc.get_supported_arguments(candidates['portable'])}
if homebrew != '' # for SIMDe
    candidates += {'portable': candidates['portable'] + ['-idirafter' + homebrew / 'include']}
endif
isa_built_args = []
if get_option('emulate_avx512') and 'avx512' in candidates
    isa_built_args += '-DSOFTBIT_EMULATE_AVX512'
    candidates += {'avx512': candidates['portable'] + isa_built_args}
endif

wanted_isas = get_option('isas').length() > 0 ? get_option('isas') : known_isas
foreach name : wanted_isas
    if name not in known_isas
        error('-Disas: found "@0@", expected some of @1@'.format(name, ', '.join(known_isas)))
    endif
endforeach

# Of Arm's CPUs, only a Cortex-M can have Helium, and only the others NEON.
is_cortex_m = cc.get_define('__ARM_ARCH_PROFILE') in ['77', '\'M\'']
isas = {} # those to build, with their compiler arguments
foreach name, flags : candidates
    if name == 'neon' and (is_cortex_m or not cc.has_header('arm_neon.h', args: flags))
        continue
    elif name in wanted_isas and (name != 'helium' or cc.get_define('__ARM_FEATURE_MVE') != '')
        isas += {name: flags + ['-DSOFTBIT_TARGET_' + name.to_upper()]}
        isa_built_args += '-DSOFTBIT_WITH_' + name.to_upper()
    endif
endforeach

# Users are told the widest vector, so that the _BYTES macros leave out the sets that are not built.
max_lanes = 0
foreach name : isas.keys()
    lanes = fs.read(name / 'target.h').split('#define V16_LANES ')[1].split()[0].to_int()
    max_lanes = lanes > max_lanes ? lanes : max_lanes
endforeach
user_args = ['-DSOFTBIT_MAX_LANES=@0@'.format(max_lanes)]

if isas.keys().length() == 0
    error('-Disas names no instruction set of this CPU; its family has: ' + ', '.join(candidates.keys()))
endif
if 'portable' in isas and not cc.has_header('simde/x86/sse4.1.h', args: candidates['portable'])
    error('The portable instruction set needs the SIMDe headers (Debian: libsimde-dev; Homebrew: simde)')
endif
