command_line_dep = declare_dependency(
    link_with: static_library('command_line', command_line_sources, 'commands/conform.c',
                              dependencies: conform_dep),
    dependencies: [conform_dep, system_dep])
softbit_conform = executable('softbit-conform', 'conform_main.c', dependencies: command_line_dep)

jansson = dependency('jansson', required: get_option('cli'))
# Homebrew keeps libarchive out of pkg-config's sight. Only its headers are needed here.
if homebrew != '' and fs.is_dir(homebrew / 'opt/libarchive') and not get_option('cli').disabled()
    libarchive = declare_dependency(compile_args: '-I' + homebrew / 'opt/libarchive/include')
else
    libarchive = dependency('libarchive', required: get_option('cli'))
endif
if not jansson.found() or not libarchive.found()
    subdir_done()
endif

# In the order of --help. A command that is named after a topic need not be listed.
commands = ['decode', 'encode', 'turbo_decode', 'turbo_encode', 'ldpc_decode', 'ldpc_encode',
            'conv_decode', 'conv_encode', 'demap', 'cell_search']
foreach name : topics + ['receive', 'sim', 'plot', 'vectors', 'compare', 'bbdev', 'conform', 'bench', 'cpu']
    if fs.is_file('commands' / name + '.c')
        commands += name
    endif
endforeach

program_sources += files('bbdev/ldpc.c', 'bbdev/operations.c', 'bbdev/turbo.c', 'bbdev/vector_file.c')
program_sources += files('block_check.c', 'block_hints.c', 'block_stream.c', 'ccsds.c',
                         'frame_finder.c')
program_sources += files('cells/baseband.c', 'cells/broadcast.c', 'cells/cleaner.c', 'cells/plot.c',
                         'cells/primary.c', 'cells/search.c', 'cells/secondary.c',
                         'cells/spectrum.c', 'cells/subframes.c')
program_sources += files('conv/codec.c', 'conv/endless.c', 'conv/framer.c', 'conv/hints.c')
program_sources += files('doa/plot.c')
program_sources += files('golden/array_files.c', 'golden/hex.c', 'golden/manifest.c')
program_sources += files('ldpc/codec.c')
program_sources += files('golden/directed.c', 'golden/traces.c')
program_sources += files('lte/codec.c')
program_sources += files('nr/control_codec.c', 'nr/shared_codec.c')
program_sources += files('receive/fields.c', 'receive/told.c')
program_sources += files('speed/plot.c', 'speed/results.c', 'speed/table.c', 'speed/timing.c')
program_sources += files('transport/capture.c', 'transport/chain.c', 'transport/slips.c',
                         'transport/transmission.c')
program_sources += files('turbo/codec.c', 'turbo/hints.c', 'turbo/review.c')
foreach name : commands
    if name not in ['conform', 'sim']
        program_sources += files('commands' / name + '.c')
    endif
endforeach

cli_deps = [command_line_dep, bench_cases_dep, sim_engine_dep, system_dep, jansson,
            dependency('nettle'),
            libarchive.partial_dependency(compile_args: true)] # archive.c loads it when needed
# GCC's -O2 leaves loops of unknown length scalar, such as those that convert a file's values.
cli_args = ['-D_XOPEN_SOURCE=700', '-D_FILE_OFFSET_BITS=64']
cli_args += cc.get_supported_arguments('-fvect-cost-model=dynamic')
cli_dep = declare_dependency(
    link_with: static_library('cli', program_sources, c_args: cli_args + mpi_args,
                              dependencies: cli_deps),
    compile_args: cli_args, dependencies: cli_deps)

program_args = ['-DCOMMAND_FILES=EACH(' + ') EACH('.join(commands) + ')',
                '-DSCENARIO_FILES=EACH(' + ') EACH('.join(scenarios) + ')']
program_dep = declare_dependency(
    link_with: static_library('program', 'program.c', 'commands/sim.c', c_args: program_args,
                              dependencies: cli_dep),
    dependencies: cli_dep)
softbit_cli = executable('softbit', 'main.c', dependencies: program_dep, install: true)
