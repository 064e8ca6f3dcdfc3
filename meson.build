project('softbit', 'c',
        version: '0.1.0',
        license: 'MIT',
        meson_version: '>=1.0.0',
        default_options: ['c_std=c11', 'cpp_std=c++17', 'optimization=2', 'debug=false',
                          'warning_level=3', 'default_library=both'])

# The one list of families: each one's folder in kernels/ and ref/, and its topics. A file that is
# named after a topic is built without being listed: a check, a golden vector, a benchmark, a fuzz
# trial, a Python module, a unit test, a command or a scenario. See docs/extending.md.
families = {
    'core': ['core', 'llr'],
    'crc': ['crc'],
    'trellis': ['trellis', 'convolutional', 'viterbi', 'viterbi_stream'],
    'turbo': ['turbo', 'turbo_code', 'interleaver', 'lte_turbo', 'lte_turbo_batch',
              'lte_turbo_encoder', 'lte_turbo_int8'],
    'ldpc': ['ldpc'],
    'polar': ['polar'],
    'qam': ['qam', 'qam_int8', 'qam_reference'],
    'model': ['model'],
    'mmse': ['mmse'],
    'equalise': ['equalise', 'uplink'],
    'array': ['array'],
    'signal': ['signal'],
    'transport': [],
    'fft': ['fft'],
    'ofdm': ['ofdm'],
    'lte': ['lte', 'lte_steps', 'lte_conv_match', 'lte_harq_bytes', 'lte_levels', 'lte_stack',
            'lte_uplink'],
    'nr': ['nr', 'nr_steps', 'nr_levels', 'nr_control'],
    'receivers/coloured_noise': ['coloured_noise', 'whitener'],
    'receivers/joint_source': ['joint_source'],
    'receivers/space_time': ['space_time'],
    'receivers/rotated': ['rotated'],
    'receivers/doa': ['doa', 'doa_reference'],
    'receivers/chain': ['chain'],
}
topics = []
foreach family, its_topics : families
    topics += its_topics
endforeach

fs = import('fs')
cc = meson.get_compiler('c')
# A fused multiply-add that only some instruction sets get would break "the same bits everywhere".
add_project_arguments(
    cc.get_supported_arguments('-ffp-contract=off', '-Wshadow', '-Wvla', '-Wstrict-prototypes',
                               '-Wmissing-prototypes'),
    language: 'c')

if cc.get_id() == 'clang' # a field that is left out takes its default
    add_project_arguments('-Wno-missing-field-initializers', language: 'c')
endif

bare_metal = host_machine.system() == 'none'
windows = host_machine.system() == 'windows'
macos = host_machine.system() == 'darwin'
homebrew = '' # its folder, which the compiler does not search
if macos and not meson.is_cross_build() and find_program('brew', required: false).found()
    homebrew = run_command('brew', '--prefix', check: true).stdout().strip()
endif

# Left to itself, MinGW's linker exports every symbol of a DLL.
export_args = []
if windows and get_option('default_library') != 'static'
    export_args += '-DSOFTBIT_API=__declspec(dllexport)'
endif
if windows # as much stack as other systems give, and no need of GCC's own DLL
    add_project_link_arguments('-Wl,--stack,8388608', '-static-libgcc', language: 'c')
endif

linker_script = meson.get_external_property('linker_script', '')
if linker_script != '' # a cross file cannot name a file beside itself before Meson 1.3
    add_project_link_arguments('-T', meson.current_source_dir() / 'tools/cross' / linker_script,
                               language: 'c')
endif

public_include = include_directories('include')
libm = cc.find_library('m', required: false)

subdir('kernels')
subdir('ref')
meson.override_dependency('softbit', softbit_dep)
meson.override_dependency('softbit_ref', softbit_ref_dep)
if meson.is_subproject()
    subdir_done()
endif

if get_option('python')
    subdir('tools/python')
    subdir_done()
endif

python = find_program('python3')
if get_option('tools')
    subdir('tools')
    subdir('examples')
    subdir('tests')
    subdir('bench')
endif
subdir('tools/packaging')
