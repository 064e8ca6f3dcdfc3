/* By lanes, which a compiler turns into whatever shuffle or selection its target has. */
SIMD_INLINE v8 v8_exchange(v8 x, int distance) {
    int8_t from[V8_LANES], lanes[V8_LANES];
    v8_store(from, x);
    UNROLLED (i, V8_LANES)
        lanes[i] = from[i ^ distance];
    return v8_load(lanes);
}

SIMD_INLINE v8 v8_where_equal(v8 a, v8 b, v8 if_equal, v8 otherwise) {
    int8_t lanes[4][V8_LANES];
    v8_store(lanes[0], a);
    v8_store(lanes[1], b);
    v8_store(lanes[2], if_equal);
    v8_store(lanes[3], otherwise);
    for (int i = 0; i < V8_LANES; i++)
        lanes[3][i] = (int8_t)(lanes[0][i] == lanes[1][i] ? lanes[2][i] : lanes[3][i]);
    return v8_load(lanes[3]);
}
