SIMD_INLINE v8 v8_exchange(v8 x, int distance) {
    RETURN_WORDS(distance == 8   ? x.of[i ^ 2]
                 : distance == 4 ? x.of[i ^ 1]
                                 : word_exchange(x.of[i], distance));
}

SIMD_INLINE v8 v8_where_equal(v8 a, v8 b, v8 if_equal, v8 otherwise) {
    RETURN_WORDS(word_where_equal8(a.of[i], b.of[i], if_equal.of[i], otherwise.of[i]));
}

SIMD_INLINE v8 v8_min_tagged(v8 a, v8 b, v8 *tag, v8 tag_of_b) {
    RETURN_WORDS(word_min_tagged8(a.of[i], b.of[i], &tag->of[i], tag_of_b.of[i]));
}
