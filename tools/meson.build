tools_include = include_directories('.')

subdir('common')
subdir('sim')
subdir('conform')
subdir('bench')
if not bare_metal
    subdir('cli')
    subdir('fuzz')
endif
