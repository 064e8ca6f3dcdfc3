# The checks of the vector layer are themselves compiled once per instruction set.
layer_checks = files(
    'layer/across.simd.c',
    'layer/float.simd.c',
    'layer/carryless.simd.c',
    'layer/elementary.simd.c',
    'layer/int16.simd.c',
    'layer/parts.simd.c',
    'layer/streams.simd.c',
    'layer/wide.simd.c',
)
layer_objects = []
foreach isa, isa_args : isas
    layer_objects += static_library('layer_checks_' + isa, layer_checks,
                                    c_args: isa_args, dependencies: common_dep,
                                    ).extract_all_objects(recursive: false)
endforeach

conform_sources = files(
    'check.c',
    'registry.c',
    'checks/convolutional.c',
    'checks/trellis.c',
    'checks/crc.c',
    'checks/layer.c',
    'checks/llr.c',
    'checks/lte_chain.c',
    'checks/lte_steps.c',
    'checks/sim.c',
    'checks/qam.c',
    'checks/lte_decoder.c',
    'checks/lte_encoder.c',
)
conform_dep = declare_dependency(
    link_with: static_library('conform', conform_sources, objects: layer_objects,
                              c_args: isa_built_args, dependencies: common_dep),
    dependencies: sim_random_dep)
