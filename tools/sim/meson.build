mpi_args = [] # for launch.c
mpi = dependency('mpi', language: 'c',
                 required: get_option('mpi').disable_auto_if(meson.is_cross_build()))
if mpi.found()
    mpi_folder = get_option('prefix') / get_option('libdir') / 'softbit'
    shared_module('softbit-mpi', 'mpi.c', name_prefix: '', name_suffix: 'so',
                  include_directories: tools_include, dependencies: mpi.as_system(),
                  install: true, install_dir: mpi_folder)
    mpi_args += ['-DSOFTBIT_MPI_MODULE="softbit-mpi.so"',
                 '-DSOFTBIT_MPI_FOLDER="@0@"'.format(mpi_folder),
                 '-DSOFTBIT_MPI_FROM_BINDIR="../@0@/softbit"'.format(get_option('libdir'))]
endif

# The engine, which needs only threads.
sim_deps = [stimuli_dep, dependency('threads')]
sim_engine_dep = declare_dependency(
    link_with: static_library('sim_engine', 'cluster.c', 'workers.c', 'engine.c', 'tally.c',
                              dependencies: sim_deps),
    dependencies: sim_deps)

program_sources += files('antennas.c', 'digests.c', 'files.c', 'information.c', 'launch.c',
                         'loss.c', 'modem.c', 'outage.c', 'parameters.c', 'plot.c', 'rate.c',
                         'results.c', 'resume.c', 'run.c', 'scenario.c', 'sweep.c', 'table.c',
                         'turbo_sender.c')
program_sources += files('channel.c', 'curve_table.c', 'recording.c', 'transport.c')

# In the order of --help. A scenario that is named after a topic need not be listed.
scenarios = [
    'turbo', 'convolutional', 'uncoded', 'mimo', 'exit', 'coloured_noise', 'joint_source',
    'space_time', 'rotated_dfe', 'chain_mimo', 'chain_coloured_noise', 'chain_doa',
]
foreach name : topics
    if name not in scenarios and fs.is_file('scenarios' / name + '.c')
        scenarios += name
    endif
endforeach
foreach name : scenarios
    program_sources += files('scenarios' / name + '.c')
endforeach
