/* Checks a table of branches, and finds the layout that suits it. */
#include "core/config.h"
#include "spec/trellis/plan.h"

static softbit_status check_sizes(const softbit_trellis *trellis) {
    if (trellis->states < 1 || trellis->states > SOFTBIT_TRELLIS_MAX_STATES ||
        trellis->branch_count < 1 || trellis->branch_count > SOFTBIT_TRELLIS_MAX_BRANCHES ||
        trellis->input_bits < 1 || trellis->input_bits > SOFTBIT_TRELLIS_MAX_BITS ||
        trellis->code_bits > SOFTBIT_TRELLIS_MAX_BITS ||
        trellis->metric_count > SOFTBIT_TRELLIS_MAX_BRANCHES)
        return SOFTBIT_ERR_TRELLIS_SIZE;
    return trellis->branches ? SOFTBIT_OK : SOFTBIT_ERR_NULL;
}

static softbit_status check_branch(const softbit_trellis *trellis, const softbit_branch *branch) {
    if (branch->from >= trellis->states || branch->to >= trellis->states)
        return SOFTBIT_ERR_BRANCH_STATE;
    if (branch->input >> trellis->input_bits || branch->code >> trellis->code_bits)
        return SOFTBIT_ERR_BRANCH_BITS;
    if (branch->metric > 0 && branch->metric >= trellis->metric_count)
        return SOFTBIT_ERR_BRANCH_METRIC;
    if (branch->cost > SOFTBIT_TRELLIS_MAX_COST || branch->cost < -SOFTBIT_TRELLIS_MAX_COST)
        return SOFTBIT_ERR_BRANCH_COST;
    return SOFTBIT_OK;
}

static softbit_status find_reachable(uint8_t *reachable, const softbit_trellis *trellis) {
    uint8_t left[SOFTBIT_TRELLIS_MAX_STATES / 8] = {0};
    set_bit(reachable, 0, 1);
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t b = 0; b < trellis->branch_count; b++) {
            const softbit_branch *branch = &trellis->branches[b];
            if (get_bit(reachable, branch->from)) {
                grew |= !get_bit(reachable, branch->to);
                set_bit(reachable, branch->to, 1);
                set_bit(left, branch->from, 1);
            }
        }
    }
    for (size_t i = 0; i < sizeof left; i++)
        if (left[i] != reachable[i])
            return SOFTBIT_ERR_DEAD_END;
    return SOFTBIT_OK;
}

static bool is_shift_register(const softbit_trellis *trellis) {
    const uint32_t states = trellis->states;
    if (states < 2 || (states & (states - 1)) || trellis->branch_count != 2 * states)
        return false;
    uint8_t seen[2 * SOFTBIT_TRELLIS_MAX_STATES / 8] = {0};
    for (size_t b = 0; b < trellis->branch_count; b++) {
        const softbit_branch *branch = &trellis->branches[b];
        const size_t shifted = 2U * branch->from + branch->to % 2U;
        if (shifted % states != branch->to || get_bit(seen, shifted))
            return false;
        set_bit(seen, shifted, 1);
    }
    return true;
}

/* True if each bit of a shift register's labels is a sum of its taps, or the complement of one. */
static bool has_linear_labels(const softbit_trellis *trellis, const trellis_shape *shape) {
    uint16_t labels[2 * SOFTBIT_TRELLIS_MAX_STATES] = {0};
    for (size_t b = 0; b < trellis->branch_count; b++) {
        const softbit_branch *branch = &trellis->branches[b];
        labels[2U * branch->from + branch->to % 2U] = (uint16_t)branch_label(shape, branch);
    }
    for (size_t b = 1; b < trellis->branch_count; b++)
        if (labels[b] != (labels[b & (b - 1)] ^ labels[b & -b] ^ labels[0]))
            return false;
    return true;
}

/* True if a lane and an input bit always give the same code bits and next lane, and no two lanes
 * lead to one. */
static bool octets_share_a_code(const softbit_trellis *trellis) {
    const softbit_branch *leaving[2][OCTET] = {0}, *entering[2][OCTET] = {0};
    for (size_t b = 0; b < trellis->branch_count; b++) {
        const softbit_branch *branch = &trellis->branches[b];
        const softbit_branch **alike[] = {&leaving[branch->input][branch->from % OCTET],
                                          &entering[branch->input][branch->to % OCTET]};
        for (size_t i = 0; i < COUNT_OF(alike); i++) {
            const softbit_branch *other = *alike[i] ? *alike[i] : branch;
            if (other->from % OCTET != branch->from % OCTET ||
                other->to % OCTET != branch->to % OCTET || other->code != branch->code)
                return false;
            *alike[i] = branch;
        }
    }
    return true;
}

/* Returns 0 if a link has one branch twice. */
static size_t count_links(const softbit_trellis *trellis) {
    size_t count = 0;
    for (size_t octet = 0; octet * OCTET < trellis->states; octet++) {
        uint8_t lanes[SOFTBIT_TRELLIS_MAX_STATES / OCTET][2] = {0};
        for (size_t b = 0; b < trellis->branch_count; b++) {
            const softbit_branch *branch = &trellis->branches[b];
            uint8_t *link = &lanes[branch->to / OCTET][branch->input];
            if (branch->from / OCTET != octet)
                continue;
            if (get_bit(link, branch->from % OCTET))
                return 0;
            count += *link == 0;
            set_bit(link, branch->from % OCTET, 1);
        }
    }
    return count;
}

static void choose_layout(trellis_shape *shape, const softbit_trellis *trellis) {
    shape->layout = BY_WINDOW;
    if (trellis->states < 2 * OCTET || trellis->input_bits > 1 || trellis->metric_count > 0)
        return;
    if (shape->shift_register && has_linear_labels(trellis, shape)) {
        shape->layout = IN_BUTTERFLIES;
    } else if (label_bits(shape) <= OCTET_BITS && octets_share_a_code(trellis)) {
        shape->links = count_links(trellis);
        if (shape->links > 0 && shape->links * (OCTET / 2) <= shape->branches)
            shape->layout = IN_PRODUCT; /* at least half of the lanes work */
    }
}

softbit_status softbit_trellis_read(softbit_trellis *trellis, trellis_shape *shape,
                                    const softbit_trellis *given) {
    if (!given)
        return SOFTBIT_ERR_NULL;
    TRY(READ_CONFIG(*trellis, given));
    TRY(check_sizes(trellis));
    const int16_t llr_max = (int16_t)(LLR_BUDGET / (trellis->input_bits + trellis->code_bits));
    *shape = (trellis_shape){
        .states = trellis->states,
        .branches = trellis->branch_count,
        .widths = {trellis->input_bits, trellis->code_bits, trellis->metric_count},
        .limits = {llr_max, llr_max, METRIC_BUDGET},
        .least_cost = SOFTBIT_TRELLIS_MAX_COST,
        .scale_free = trellis->metric_count == 0,
    };
    for (size_t b = 0; b < trellis->branch_count; b++) {
        const softbit_branch *branch = &trellis->branches[b];
        TRY(check_branch(trellis, branch));
        shape->scale_free &= branch->cost == 0;
        if (branch->cost < shape->least_cost)
            shape->least_cost = branch->cost;
    }
    TRY(find_reachable(shape->reachable, trellis));
    shape->shift_register = is_shift_register(trellis);
    choose_layout(shape, trellis);
    return SOFTBIT_OK;
}
