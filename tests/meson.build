test_env = {
    # Without these, Criterion passes a test that trips a sanitizer.
    'ASAN_OPTIONS': 'abort_on_error=1',
    'UBSAN_OPTIONS': 'halt_on_error=1:abort_on_error=1:print_stacktrace=1',
}

# A sanitizer or a profiler adds data and calls of its own.
if (get_option('b_sanitize') == 'none' and not get_option('b_coverage') and not get_option('b_lto')
    and find_program('readelf', required: false).found() and not macos and not windows)
    test('objects', python, args: [files('check_objects.py'), softbit_archive.full_path()],
         depends: softbit_archive, protocol: 'tap', suite: 'firmware')
    archives = [softbit_archive, softbit_ref_archive, private_spec]
    test('references', python, args: [files('check_references.py'), archives], protocol: 'tap',
         suite: 'firmware')
endif

# Without Criterion, as in a cross build, the checks run on their own.
criterion = dependency('criterion', required: get_option('tests'))
if (not criterion.found() or meson.is_cross_build()) and not bare_metal
    test('conform-alone', softbit_conform, args: meson.is_cross_build() ? ['--quick'] : [],
         env: test_env, timeout: 1200, suite: 'conform')
endif
test('memory', executable('memory', 'memory.c', dependencies: softbit_static_dep,
                          include_directories: [kernel_include, '../tools']),
     env: test_env, timeout: 600, suite: 'unit')
if not bare_metal
    test('threads', executable('threads', 'threads.c', c_args: '-D_XOPEN_SOURCE=700',
                               dependencies: [stimuli_dep, dependency('threads')]),
         env: test_env, timeout: 600, suite: 'unit')
endif
if is_variable('softbit_cli') and not get_option('tests').disabled()
    subdir('cli')
endif
if not criterion.found()
    subdir_done()
endif

# Criterion quotes an assertion with its macros expanded, and a _BYTES macro expands to a long text.
support_dep = declare_dependency(
    compile_args: cc.get_supported_arguments('-Wno-overlength-strings'),
    link_with: static_library('support', 'support.c', dependencies: [criterion, stimuli_dep]),
    dependencies: [criterion, conform_dep, sim_engine_dep, dependency('threads')])

# One program per file: test_NAME.c.
foreach name : topics + ['conform', 'levels', 'receiver_levels', 'sim_engine', 'sim_noise', 'textbook']
    if fs.is_file('test_' + name + '.c')
        test(name, executable('test_' + name, 'test_' + name + '.c', c_args: isa_built_args,
                              dependencies: support_dep),
             args: '--tap=/dev/stdout', protocol: 'tap', env: test_env,
             workdir: meson.project_source_root(), timeout: 600, suite: 'unit')
    endif
endforeach
