#include "nr/feedback.h"

#include "ldpc/shared.h"
#include "nr/segment.h"
#include "nr/shared_feedback.h"

softbit_status softbit_nr_take_soft_decoder(nr_soft_decoder *made, arena *memory,
                                            const softbit_nr_config *config) {
    nr_limits limits;
    TRY(softbit_nr_read_limits(&limits, config));
    const size_t lifting = max_size(limits.codes[0].lifting, limits.codes[1].lifting);
    made->blocks = ARENA_TAKE(memory, uint8_t, limits.block_bytes);
    made->codeword = ARENA_TAKE(memory, softbit_llr, limits.code_bits);
    made->posterior =
        ARENA_TAKE(memory, softbit_llr, limits.code_bits + NR_PUNCTURED_COLUMNS * lifting);
    return take_ldpc_object(softbit_ldpc_decoder_build, &made->decoder, memory, &limits);
}

/* The rows are read in place, as far as some row meets the fillers or the buffer's end. */
void softbit_nr_send_llrs(const softbit_backend *backend, softbit_llr *sent,
                          const softbit_llr *codeword, const softbit_nr_code_block *block,
                          size_t symbol_bits) {
    const bit_matrix matrix = matrix_of(block, symbol_bits);
    for (size_t done = 0, symbols; done < matrix.symbols; done += symbols) {
        const softbit_llr *rows[MOST_ROWS];
        symbols = matrix.symbols - done;
        for (size_t row = 0; row < symbol_bits; row++) {
            const place_run run = run_from(&matrix.buffer, row * matrix.symbols + done, symbols);
            rows[row] = codeword + run.first;
            symbols = run.count;
        }
        (*SIMD_PICK(nr_join_kernel, backend))(sent + done * symbol_bits, rows, symbols,
                                              symbol_bits);
    }
}
