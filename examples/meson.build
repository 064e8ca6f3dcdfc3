# Each example checks its own result, so each is a test too.
foreach name : run_command(names_of, '', '.c', check: true).stdout().split()
    test('example-' + name, executable(name, name + '.c', dependencies: [softbit_dep, libm]),
         suite: 'examples')
endforeach
