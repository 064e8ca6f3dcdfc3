stimuli_sources = files('stimuli/chain_block.c',
                        'stimuli/coloured_frames.c', 'stimuli/doa_finder.c', 'stimuli/doa_frame.c',
                        'stimuli/ldpc_codes.c', 'stimuli/levels.c', 'stimuli/mimo.c',
                        'stimuli/polar_codes.c',
                        'stimuli/random.c', 'stimuli/rotated_frames.c', 'stimuli/source_codes.c',
                        'stimuli/space_time_frame.c', 'stimuli/trellises.c',
                        'stimuli/turbo_codes.c', 'stimuli/uplink_subframe.c')
stimuli_dep = declare_dependency(
    link_with: static_library('stimuli', stimuli_sources, objects: tool_vectors,
                              c_args: isa_built_args + replaceable_args, dependencies: base_dep),
    dependencies: base_dep)

program_sources += files('arithmetic.c', 'source.c')
program_sources += files('receivers/coloured_noise.c', 'receivers/doa.c', 'receivers/joint_source.c',
                         'receivers/layout.c', 'receivers/link.c', 'receivers/rotated.c',
                         'receivers/space_time.c')
program_sources += files('conv_description.c', 'doa_setup.c', 'ldpc_coder.c', 'ldpc_description.c',
                         'modulations.c', 'noise_colour.c',
                         'turbo_coder.c', 'turbo_description.c')
