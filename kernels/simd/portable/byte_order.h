SIMD_INLINE v8 v8_reorder(v8 x, const v8_order *order) {
    return v8_look_up_low(x, v8_load(order->sources));
}
