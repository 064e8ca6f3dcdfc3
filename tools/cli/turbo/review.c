#include "cli/turbo/review.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

#include "io/report.h"

static const char *truth(bool value) { return value ? "true" : "false"; }

/* In the file's unit. */
static double weakest_nats(const decoded_block *block) {
    const double nats = (double)block->result->turbo.weakest_llr / SOFTBIT_LLR_PER_NAT;
    return block->exponent == 0 ? nats : fmin(ldexp(nats, -block->exponent), DBL_MAX);
}

static void report_block(const turbo_review *review, const decoded_block *block) {
    const block_result *result = block->result;
    FILE *line = output_stream(review->report);
    fprintf(line,
            "{\"block\": %" PRIu64 ", \"iterations\": %" PRIu32
            ", \"stopped\": %s, \"weakest_llr\": ",
            review->blocks, result->turbo.iterations, truth(result->turbo.stopped));
    fprintf(line, block->exponent == 0 ? "%.3f" : "%.4e", weakest_nats(block));
    fprintf(line, ", \"quality\": %.3f, \"trusted\": %s", result->quality, truth(result->trusted));
    if (review->settings->check != CHECK_NONE)
        fprintf(line, ", \"crc_ok\": %s", truth(result->crc_ok));
    if (block->frame)
        fprintf(line, ", \"position\": %" PRIu64 ", \"inverted\": %s, \"marker_score\": %.1f",
                block->frame->position, truth(is_inverted(block->frame->phase)),
                block->frame->score);
    if (block->frame && review->qpsk)
        fprintf(line, ", \"turned\": %s", truth(is_turned(block->frame->phase)));
    fputs("}\n", line);
}

static void count_block(turbo_review *review, const decoded_block *block, bool failed) {
    const block_result *result = block->result;
    if (failed && review->failed++ == 0)
        review->first_failed = review->blocks;
    const double weakest = weakest_nats(block);
    if (review->blocks == 0 || weakest < review->weakest_nats)
        review->weakest_nats = weakest;
    if (review->blocks == 0 || result->quality < review->least_quality)
        review->least_quality = result->quality;
    if (result->turbo.iterations > review->most_iterations)
        review->most_iterations = result->turbo.iterations;
    review->iterations += result->turbo.iterations;
    review->stopped += result->turbo.stopped;
    review->untrusted += !result->trusted;
    if (block->frame) {
        review->inverted += is_inverted(block->frame->phase);
        review->turned += is_turned(block->frame->phase);
        review->slips += review->blocks > 0 && block->frame->position != review->next_marker;
        review->next_marker = block->frame->position + review->period;
    }
    review->blocks++;
}

bool review_block(void *reviewer, const decoded_block *block) {
    turbo_review *review = reviewer;
    const bool checked = review->settings->check != CHECK_NONE;
    if (block->frame && block->frame->tentative && !block->result->trusted)
        return false;
    keep_block(&review->start, block->llr, review->in_nats);
    if (review->report)
        report_block(review, block);
    count_block(review, block, checked && !block->result->crc_ok);
    const bool passes = checked ? block->result->crc_ok : block->result->trusted;
    review->doubtful += !passes;
    return passes || !review->drops_failed;
}

static void add_count(json_t *report, const char *key, uint64_t count) {
    json_object_set_new(report, key, json_integer((json_int_t)count));
}

void add_totals(json_t *report, const turbo_review *review) {
    json_object_set_new(report, "mean_iterations",
                        json_measure((double)review->iterations / (double)review->blocks));
    add_count(report, "max_iterations", review->most_iterations);
    add_count(report, "stopped", review->stopped);
    json_object_set_new(report, "weakest_llr", json_real(review->weakest_nats));
    add_count(report, "doubtful", review->doubtful);
    if (review->settings->judged) {
        json_object_set_new(report, "quality", json_real(review->least_quality));
        add_count(report, "untrusted", review->untrusted);
    }
    if (review->settings->check != CHECK_NONE) {
        json_object_set_new(report, "crc_ok",
                            json_boolean(review->blocks > 0 && review->failed == 0));
        add_count(report, "crc_failures", review->failed);
    }
    if (review->period > 0) {
        add_count(report, "inverted", review->inverted);
        add_count(report, "slips", review->slips);
    }
    if (review->qpsk)
        add_count(report, "turned", review->turned);
}
