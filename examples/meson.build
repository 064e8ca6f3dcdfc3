# Each example checks its own result, so each is a test too.
if bare_metal
    test('example-firmware',
         executable('firmware.elf', 'firmware/main.c', 'firmware/self_test.c',
                    c_args: '-DWITH_SELF_TEST', dependencies: conform_dep),
         timeout: 1200, suite: 'examples')
    if host_machine.cpu().startswith('cortex-m')
        timed = ['firmware/benchmark.c', 'firmware/board_cortex_m.c']
        executable('benchmark.elf', timed, dependencies: bench_cases_dep)
        # The first of these cases is too large for the board.
        some = '-DPATTERNS="turbo-decode/k1000000","lte-turbo-decode/k512","demap-maxlog/qpsk"'
        test('example-benchmark',
             executable('short_benchmark.elf', timed, c_args: some, dependencies: bench_cases_dep),
             timeout: 300, suite: 'examples')
    endif
    subdir_done()
endif

test('example-firmware', executable('static_memory', 'firmware/main.c', dependencies: softbit_dep),
     suite: 'examples')
test('example-lte_m',
     executable('lte_m', 'firmware/lte_m.c', 'firmware/radio_simulated.c', dependencies: softbit_dep),
     suite: 'examples')
test('example-lte_m-two-antennas',
     executable('lte_m_two_antennas', 'firmware/lte_m.c', 'firmware/radio_simulated.c',
                c_args: '-DWITH_TWO_ANTENNAS', dependencies: softbit_dep),
     suite: 'examples')
examples = [
    'chain_coloured_noise', 'chain_direction', 'chain_mimo',
    'coloured_noise', 'demap_8psk', 'direction_finding', 'joint_source', 'lte_broadcast',
    'lte_uplink', 'mimo_iterative', 'nr_blind_search', 'nr_shared_channel', 'rotated_constellation',
    'space_time', 'transport_block', 'trellis_equaliser', 'turbo_steps',
]
foreach name : examples
    test('example-' + name, executable(name, name + '.c', dependencies: [softbit_dep, libm]),
         timeout: 300, suite: 'examples')
endforeach

# The program's tests run this one, on a recording from a radio.
nbiot_example = executable('nbiot_uplink', 'nbiot_uplink.c', dependencies: softbit_dep)

# The tests in Python run this one, on what the program saves.
if is_variable('softbit_cli')
    executable('recording', 'recording.c', dependencies: [softbit_dep, jansson])
endif

test('example-own_kernels', softbit_conform,
     args: ['crc', '--library',
            shared_module('own_kernels', 'own_kernels.c', include_directories: public_include)],
     suite: 'examples')
