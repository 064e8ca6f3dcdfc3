tools_include = include_directories('.')

subdir('common')
subdir('conform')
subdir('bench')
subdir('cli')
