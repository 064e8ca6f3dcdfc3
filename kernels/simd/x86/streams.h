/* avx2/streams.h and avx512/streams.h first define x86_zip, x86_unzip and x86_merge_four, across
 * the whole vector; x86_permute; and x86_blend_every(a, b, period, phase), which takes b in lanes
 * phase, phase + period, ... */

SIMD_INLINE v32 x86_lanes_times(int factor, int offset) {
    return v32_add(X86(mullo_epi32)(v32_widen_low(v16_lane_numbers()), v32_splat(factor)),
                   v32_splat(offset));
}

/* With an odd number of ways, each word of a stream falls in another lane. So one permutation per
 * stream puts them all in place, and blends do the rest. */
SIMD_INLINE int x86_phase(int stream, int vector, int ways) {
    return (stream + (ways - 1) * vector * V32_LANES) % ways;
}

SIMD_INLINE void x86_split_odd(v32 *streams, const v32 *words, int ways) {
    UNROLLED (s, ways) {
        v32 mixed = words[0];
        UNROLLED (v, ways - 1)
            mixed = x86_blend_every(mixed, words[v + 1], ways, x86_phase(s, v + 1, ways));
        streams[s] = x86_permute(mixed, x86_lanes_times(ways, s));
    }
}

SIMD_INLINE void x86_merge_odd(v32 *words, const v32 *streams, int ways) {
    const int inverse = ways == 3 ? 11 : 13; /* modulo 16 */
    v32 placed[MOST_STREAMS];
    UNROLLED (s, ways)
        placed[s] = x86_permute(streams[s], x86_lanes_times(inverse, -s * inverse));
    UNROLLED (v, ways) {
        words[v] = placed[0];
        UNROLLED (s, ways - 1)
            words[v] = x86_blend_every(words[v], placed[s + 1], ways, x86_phase(s + 1, v, ways));
    }
}

SIMD_INLINE void v32_load_streams(v32 *streams, const void *from, int ways) {
    v32 words[MOST_STREAMS];
    UNROLLED (v, ways)
        words[v] = X86_SI(loadu)((const void *)((const uint8_t *)from + v * sizeof(v32)));
    if (ways == 1) {
        streams[0] = words[0];
    } else if (ways == 2) {
        x86_unzip(&streams[0], &streams[1], words[0], words[1]);
    } else if (ways == 4) {
        x86_unzip(&words[0], &words[1], words[0], words[1]);
        x86_unzip(&words[2], &words[3], words[2], words[3]);
        x86_unzip(&streams[0], &streams[2], words[0], words[2]);
        x86_unzip(&streams[1], &streams[3], words[1], words[3]);
    } else {
        x86_split_odd(streams, words, ways);
    }
}

SIMD_INLINE void v32_store_streams(void *to, const v32 *streams, int ways) {
    v32 words[MOST_STREAMS];
    if (ways == 1)
        words[0] = streams[0];
    else if (ways == 2)
        x86_zip(words, streams[0], streams[1]);
    else if (ways == 4)
        x86_merge_four(words, streams);
    else
        x86_merge_odd(words, streams, ways);
    UNROLLED (v, ways)
        X86_SI(storeu)((void *)((uint8_t *)to + v * sizeof(v32)), words[v]);
}

SIMD_INLINE v16 v16_pick_bytes(v16 x, v16 sources) { return X86(shuffle_epi8)(x, sources); }
SIMD_INLINE v16 v16_max_unsigned(v16 a, v16 b) { return X86(max_epu16)(a, b); }
SIMD_INLINE v16 v16_mul_q15_floor(v16 a, v16 b) { return X86(mulhi_epu16)(a, v16_add(b, b)); }

/* A conversion that overflows gives the most negative int32, so only the top needs a limit. */
SIMD_INLINE v16 v16_round_sat(vf low, vf high) {
#ifdef SOFTBIT_EMULATE_AVX512
    return v16_narrow_sat(limit_and_round(low), limit_and_round(high));
#else
    const vf most = vf_splat(INT16_MAX);
    return v16_narrow_sat(X86(cvtps_epi32)(vf_min(low, most)),
                          X86(cvtps_epi32)(vf_min(high, most)));
#endif
}
