# This much needs only the C library.
command_line_dep = declare_dependency(
    link_with: static_library('command_line', 'command.c', 'common_options.c', 'error.c', 'help.c',
                              'names.c', 'options.c', 'selection.c', 'commands/conform.c',
                              dependencies: conform_dep),
    dependencies: conform_dep)
softbit_conform = executable('softbit-conform', 'conform_main.c', dependencies: command_line_dep)

jansson = dependency('jansson', required: get_option('cli'))
if not jansson.found()
    subdir_done()
endif

cli_sources = files(
    'container.c',
    'input.c',
    'llr_file.c',
    'main.c',
    'output.c',
    'pipeline.c',
    'report.c',
    'turbo_code.c',
    'turbo_stream.c',
    'codes/lte.c',
    'commands/bench.c',
    'commands/cpu.c',
    'commands/turbo_decode.c',
    'commands/turbo_encode.c',
)
cli_deps = [command_line_dep, bench_cases_dep, jansson, dependency('threads')]
# GCC's -O2 leaves loops of unknown length scalar, such as those that convert a file's values.
cli_args = ['-D_XOPEN_SOURCE=700'] + cc.get_supported_arguments('-fvect-cost-model=dynamic')

cli_sources += sim_sources + files('commands/plot.c', 'commands/sim.c')
cli_deps += sim_engine_dep

softbit_cli = executable('softbit', cli_sources, c_args: cli_args, dependencies: cli_deps,
                         install: true)
