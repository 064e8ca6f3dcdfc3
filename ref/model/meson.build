ref_sources += files('constituent.c', 'hardware.c', 'json.c', 'keys.c', 'message.c', 'model.c',
                     'presets.c', 'turbo.c')
