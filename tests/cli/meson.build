# One test per file: test_NAME.py. Those of a scenario, test_sim_NAME.py, run thousands of frames.
cli_tests = run_command(names_of, 'test_', '.py', check: true).stdout().split()

foreach name : cli_tests
    test('cli-' + name, python, args: ['-B', files('run.py', 'test_' + name + '.py')],
         env: test_env + {'SOFTBIT': softbit_cli.full_path(),
                          'SOFTBIT_CONFORM': softbit_conform.full_path()},
         depends: [softbit_cli, softbit_conform], protocol: 'tap', timeout: 600,
         suite: name.startswith('sim_') ? 'statistics' : 'cli')
endforeach
