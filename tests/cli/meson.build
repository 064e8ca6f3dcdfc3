pytest = find_program('pytest-3', 'pytest', required: get_option('tests'))
if pytest.found()
    # It runs alone, since it uses every core. Being verbose, it shows each skip with its reason.
    test('pytest', pytest, args: meson.current_source_dir(),
         env: test_env + {'SOFTBIT': softbit_cli.full_path(),
                          'SOFTBIT_CONFORM': softbit_conform.full_path()},
         depends: [softbit_cli, softbit_conform, nbiot_example], is_parallel: false, priority: -1,
         verbose: true, timeout: 1800, suite: 'cli')
endif
