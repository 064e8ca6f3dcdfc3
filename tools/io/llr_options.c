#include "io/llr_file.h"

const choice llr_format_choices[] = {
    {"int16", LLR_INT16},
    {"int8", LLR_INT8},
    {"uint8", LLR_UINT8},
    {"float32", LLR_FLOAT32},
    {"float64", LLR_FLOAT64},
    {"bits", LLR_BITS},
    {"unpacked", LLR_UNPACKED},
    /* clang-format off */
    {"i16", LLR_INT16}, {"s16", LLR_INT16}, {"short", LLR_INT16}, {"i8", LLR_INT8},
    {"s8", LLR_INT8}, {"u8", LLR_UINT8}, {"offset-binary", LLR_UINT8}, {"f32", LLR_FLOAT32},
    {"float", LLR_FLOAT32}, {"single", LLR_FLOAT32}, {"f64", LLR_FLOAT64}, {"double", LLR_FLOAT64},
    {"packed", LLR_BITS}, {"unpacked-bits", LLR_UNPACKED}, {"hard", LLR_UNPACKED}, {0},
    /* clang-format on */
};

static const choice sign_choices[] = {
    {"positive-is-zero", POSITIVE_IS_ZERO},
    {"positive-is-one", POSITIVE_IS_ONE},
    {"positive-is-0", POSITIVE_IS_ZERO},
    {"positive-is-1", POSITIVE_IS_ONE},
    {0},
};

const option llr_options[] = {
    OPTION(llr_settings, format, "format", "NAME",
           "how LLR files hold a value (integers in eighths of a nat, uint8 offset by 128, floats "
           "in nats, or hard bits); .npy and text input say so themselves",
           .choices = llr_format_choices),
    OPTION(llr_settings, sign, "llr-sign", "NAME", "the sign of LLRs in files",
           .choices = sign_choices),
    COLUMNS_OPTION,
    {0},
};

static const char *const heading_sets[] = {
    "llr|llrs|soft|softbit|softbits|softvalue|loglikelihoodratio>value",
    "sys|systematic par1|parity1|p1 par2|parity2|p2", I_NAMES " " Q_NAMES, NULL};
const table_headings llr_headings = {.sets = heading_sets,
                                     .foreign = "prob|probability|magnitude|mag|abs",
                                     .expected = "a column headed 'llr'"};

number_type llr_format_type(llr_format format) {
    switch (format) {
    case LLR_INT16:
        return TYPE_INT16;
    case LLR_INT8:
        return TYPE_INT8;
    case LLR_FLOAT32:
        return TYPE_FLOAT32;
    case LLR_FLOAT64:
        return TYPE_FLOAT64;
    default:
        return TYPE_UINT8;
    }
}
