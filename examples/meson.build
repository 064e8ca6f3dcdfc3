# Each example checks its own result, so each is a test too.
if bare_metal
    test('example-firmware',
         executable('firmware.elf', 'firmware/main.c', 'firmware/self_test.c',
                    c_args: '-DWITH_SELF_TEST', dependencies: conform_dep),
         timeout: 1200, suite: 'examples')
    subdir_done()
endif

test('example-firmware', executable('static_memory', 'firmware/main.c', dependencies: softbit_dep),
     suite: 'examples')
examples = [
    'coloured_noise', 'demap_8psk', 'direction_finding', 'joint_source', 'lte_broadcast',
    'mimo_iterative', 'nr_blind_search', 'nr_shared_channel', 'rotated_constellation', 'space_time',
    'transport_block', 'trellis_equaliser', 'turbo_steps',
]
foreach name : examples
    test('example-' + name, executable(name, name + '.c', dependencies: [softbit_dep, libm]),
         timeout: 300, suite: 'examples')
endforeach
