ref_sources += files('constituent.c', 'demapper.c', 'hardware.c', 'json.c', 'keys.c', 'ldpc.c',
                     'ldpc_preset.c', 'message.c', 'model.c', 'presets.c', 'turbo.c')
