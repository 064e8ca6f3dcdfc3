/* A recursive systematic convolutional code. Where it is a constant, these functions fold away. */
#ifndef SOFTBIT_SPEC_TRELLIS_RSC_CODE_H
#define SOFTBIT_SPEC_TRELLIS_RSC_CODE_H

enum { RSC_MAX_PARITIES = 3, RSC_LABELS = 2 << RSC_MAX_PARITIES };

/* A polynomial has memory + 1 bits, the top one for D^0. A state has its newest bit on top. */
typedef struct {
    int memory;
    int feedback;
    int parities;
    int parity[RSC_MAX_PARITIES];
} rsc_code;

#define RSC_LTE ((rsc_code){.memory = 3, .feedback = 013, .parities = 1, .parity = {015}})

#define RSC_INLINE static inline __attribute__((always_inline))

RSC_INLINE int rsc_states(rsc_code code) { return 1 << code.memory; }

/* How many steps the recursions take between normalisations. If one step's costs lie within G of
 * each other, no sum then passes (that many + 2 memory) G, apart from those that start in an
 * unreachable state or near a tail. */
RSC_INLINE unsigned rsc_unnormalised_steps(rsc_code code) {
    return code.memory <= 3 && code.parities == 1 ? 16 : code.memory <= 4 ? 8 : 2;
}

/* The same at 8 bits, where nothing overflows: the best path must only stay far from the top. */
RSC_INLINE unsigned rsc_unnormalised_byte_steps(rsc_code code) {
    return code.memory <= 4 ? rsc_unnormalised_steps(code) : 8;
}

/* The input that shifts a 0 into the register, as each step of the tail does. */
RSC_INLINE int rsc_tail_input(rsc_code code, int state) {
    return __builtin_parity((unsigned)(state & code.feedback));
}

RSC_INLINE int rsc_register(rsc_code code, int state, int input) {
    return (input ^ rsc_tail_input(code, state)) << code.memory | state;
}

RSC_INLINE int rsc_next(rsc_code code, int state, int input) {
    return rsc_register(code, state, input) >> 1;
}

RSC_INLINE int rsc_parity(rsc_code code, int state, int input, int which) {
    return __builtin_parity((unsigned)(rsc_register(code, state, input) & code.parity[which]));
}

/* A branch's code bits: the input in bit 0, then the parities. An unused polynomial is 0. */
RSC_INLINE int rsc_label(rsc_code code, int state, int input) {
    return input | rsc_parity(code, state, input, 0) << 1 | rsc_parity(code, state, input, 1) << 2 |
           rsc_parity(code, state, input, 2) << 3;
}

#endif
