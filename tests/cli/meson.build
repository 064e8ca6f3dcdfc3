# One test per file: test_NAME.py. Those of a scenario, test_sim_NAME.py, run thousands of frames.
cli_tests = [
    'arithmetic', 'bbdev', 'bench', 'conform', 'conv', 'demap', 'doa', 'large_files', 'llr_files',
    'lte', 'lte_captures', 'npy_files', 'outputs', 'sample_files', 'scenarios', 'sigmf', 'sim',
    'sim_antennas', 'sim_codes', 'sim_coloured_noise', 'sim_doa', 'sim_joint_source', 'sim_rotated',
    'text_files', 'turbo', 'turbo_codes', 'turbo_sync', 'usage', 'vectors',
]

foreach name : cli_tests
    test('cli-' + name, python, args: ['-B', files('run.py', 'test_' + name + '.py')],
         env: test_env + {'SOFTBIT': softbit_cli.full_path(),
                          'SOFTBIT_CONFORM': softbit_conform.full_path()},
         depends: [softbit_cli, softbit_conform], protocol: 'tap', timeout: 600,
         suite: name.startswith('sim_') ? 'statistics' : 'cli')
endforeach
