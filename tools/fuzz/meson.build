# tools/fuzz/run builds with libFuzzer's instrumentation. Any other build gets seeded inputs.
fuzzing = ' '.join(get_option('c_args')).contains('fuzzer-no-link')
if get_option('tests').disabled() and not fuzzing
    subdir_done()
endif
fuzz_driver = fuzzing ? [] : files('seeded.c')
fuzz_link_args = fuzzing ? ['-fsanitize=fuzzer'] : []

fuzz_objects = executable('fuzz-objects', 'objects.c', registered['TRIAL_FILES'], fuzz_driver,
                          c_args: registry_args, dependencies: stimuli_dep,
                          link_args: fuzz_link_args)
test('properties', fuzz_objects, args: '3000', timeout: 600, suite: 'unit')

if not is_variable('softbit_cli') or not cc.has_link_argument('-Wl,--wrap=free')
    subdir_done()
endif
foreach name : ['malloc', 'calloc', 'realloc', 'free', '_Exit', 'archive_reader_open',
                'archive_reader_close']
    fuzz_link_args += '-Wl,--wrap=' + name
endforeach
foreach name : ['data', 'commands']
    executable('fuzz-' + name, name + '.c', 'sandbox.c', fuzz_driver, dependencies: program_dep,
               link_args: fuzz_link_args)
endforeach
