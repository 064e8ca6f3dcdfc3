tools_include = include_directories('.')

subdir('common')
subdir('sim')
subdir('conform')
subdir('bench')
subdir('cli')
