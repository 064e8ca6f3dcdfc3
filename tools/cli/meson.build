# This much needs only the C library.
command_line_files = ['command', 'common_options', 'error', 'help', 'names', 'options', 'selection',
                      'commands/conform']
command_line_sources = []
foreach name : command_line_files
    command_line_sources += files(name + '.c')
endforeach
command_line_dep = declare_dependency(
    link_with: static_library('command_line', command_line_sources, dependencies: conform_dep),
    dependencies: conform_dep)
softbit_conform = executable('softbit-conform', 'conform_main.c', dependencies: command_line_dep)

jansson = dependency('jansson', required: get_option('cli'))
if not jansson.found()
    subdir_done()
endif

commands = run_command(names_of, 'commands/', '.c', check: true).stdout().split()
scenarios = run_command(names_of, '../sim/scenarios/', '.c', check: true).stdout().split()

cli_sources = sim_sources
foreach name : run_command('sh', '-c', 'cd "$MESON_SOURCE_ROOT/tools/cli" && find * -name "*.c"',
                           check: true).stdout().split()
    if name.split('.')[0] not in command_line_files + ['main', 'program', 'conform_main', 'commands/sim']
        cli_sources += files(name)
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
