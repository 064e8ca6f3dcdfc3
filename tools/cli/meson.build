# This much needs only the C library.
command_line_sources = files('command.c', 'common_options.c', 'error.c', 'help.c', 'names.c',
                             'options.c', 'selection.c', 'commands/conform.c')
command_line_dep = declare_dependency(
    link_with: static_library('command_line', command_line_sources, dependencies: conform_dep),
    dependencies: conform_dep)
softbit_conform = executable('softbit-conform', 'conform_main.c', dependencies: command_line_dep)

jansson = dependency('jansson', required: get_option('cli'))
if not jansson.found()
    subdir_done()
endif

# In the order of --help.
commands = [
    'decode', 'encode', 'turbo_decode', 'turbo_encode', 'conv_decode', 'conv_encode', 'demap',
    'doa', 'sim', 'plot', 'vectors', 'compare', 'bbdev', 'conform', 'bench', 'cpu',
]
scenarios = [
    'turbo', 'convolutional', 'uncoded', 'mimo', 'exit', 'coloured_noise', 'joint_source',
    'space_time', 'rotated_dfe', 'doa',
]

cli_sources = sim_sources + files(
    'bit_file.c', 'block_stream.c', 'container.c', 'frame_finder.c', 'input.c', 'llr_options.c',
    'llr_reader.c', 'llr_signs.c', 'llr_writer.c', 'modulations.c', 'noise_colour.c', 'output.c',
    'pipeline.c', 'report.c', 'sample_file.c', 'sample_source.c', 'symbol_gain.c', 'table_file.c',
    'bbdev/operations.c', 'bbdev/vector_file.c',
    'conv/codec.c', 'conv/description.c',
    'doa/plot.c', 'doa/setup.c',
    'golden/array_files.c', 'golden/hex.c', 'golden/manifest.c',
    'lte/capture.c', 'lte/chain.c', 'lte/slips.c', 'lte/transmission.c',
    'numbers/guess.c', 'numbers/npy.c', 'numbers/reader.c', 'numbers/scanner.c',
    'numbers/separator.c', 'numbers/survey.c', 'numbers/text.c', 'numbers/transposer.c',
    'numbers/type.c', 'numbers/writer.c',
    'sigmf/archive.c', 'sigmf/datatype.c', 'sigmf/metadata.c', 'sigmf/open.c', 'sigmf/paths.c',
    'sigmf/stream.c', 'sigmf/write.c',
    'turbo/ccsds.c', 'turbo/codec.c', 'turbo/coder.c', 'turbo/description.c', 'turbo/hints.c',
    'turbo/review.c',
)
foreach name : commands
    if name not in ['conform', 'sim']
        cli_sources += files('commands' / name + '.c')
    endif
endforeach
foreach name : scenarios
    cli_sources += files('../sim/scenarios' / name + '.c')
endforeach

cli_deps = [command_line_dep, bench_cases_dep, sim_engine_dep, jansson, dependency('threads'),
            dependency('nettle'), cc.find_library('dl', required: false)]
# GCC's -O2 leaves loops of unknown length scalar, such as those that convert a file's values.
cli_args = ['-D_XOPEN_SOURCE=700', '-D_FILE_OFFSET_BITS=64']
cli_args += cc.get_supported_arguments('-fvect-cost-model=dynamic')
cli_dep = declare_dependency(
    link_with: static_library('cli', cli_sources, c_args: cli_args, dependencies: cli_deps),
    compile_args: cli_args, dependencies: cli_deps)

program_args = ['-DCOMMAND_FILES=EACH(' + ') EACH('.join(commands) + ')',
                '-DSCENARIO_FILES=EACH(' + ') EACH('.join(scenarios) + ')']
program_dep = declare_dependency(
    link_with: static_library('program', 'program.c', 'commands/sim.c', c_args: program_args,
                              dependencies: cli_dep),
    dependencies: cli_dep)
softbit_cli = executable('softbit', 'main.c', dependencies: program_dep, install: true)
