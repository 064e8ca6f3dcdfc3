SIMD_INLINE v8 v8_reorder(v8 x, const v8_order *order) {
    return helium_pick_bytes(x, v8_load(order->sources));
}
