/* Encodes or decodes a stream of blocks, in constant memory. */
#ifndef SOFTBIT_CLI_BLOCK_STREAM_H
#define SOFTBIT_CLI_BLOCK_STREAM_H

#include "cli/block_codec.h"
#include "cli/frame_finder.h"
#include "io/bit_file.h"

/* All of an encoding command after its options: from its operand to its output, and the report of
 * --json. */
void encode_file(const invocation *call, const block_codec *codec, const char *code_name,
                 bit_packing input_packing, bit_packing output_packing);

typedef struct {
    const block_result *result;
    const found_frame *frame; /* NULL without a finder */
    const void *llr;          /* as the codec was given them: */
    int exponent;             /* the file's times 2^exponent */
} decoded_block;

typedef struct {
    block_codec codec;
    llr_reader from;
    bit_writer bits;

    /* Each of these may be left zero. */
    llr_writer soft;
    frame_finder *finder;  /* of the blocks in `from` */
    const uint8_t *prefix; /* bytes to write before each block */
    size_t prefix_bytes;
    /* Sees each block in turn, and says whether to write it. */
    bool (*review)(void *reviewer, const decoded_block *block);
    void *reviewer;

    uint64_t blocks; /* written */
    double seconds;  /* CPU time in the codec */
} block_stream;

/* Decodes to the end of the input, with the call's engine, instruction set and threads. */
void decode_stream(block_stream *stream, const invocation *call);

#endif
