#include "cli/speed/timing.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/user_library.h"
#include "bench/latency.h"
#include "io/report.h"

enum { CACHE_LINE = 64, USUAL_CACHE_BYTES = 32 << 20 };
/* Unless their number is given, single calls get this many times the seconds of the rate. */
enum { LATENCY_SHARE = 5, FEWEST_CALLS = 5, USUAL_MOST_CALLS = 100000 };

/* Short, so that some trials escape whatever else the machine is doing. */
static const double trial_seconds = 0.0005;

const char *contender_name(const contender *which) {
    return which->kind == BUILT_IN    ? backend_name(which->backend)
           : which->kind == REFERENCE ? "ref"
                                      : USER_LIBRARY_NAME;
}

/* ---- The clock, and cold caches ---- */

static const char *cycle_counter;
static uint8_t *ballast;
static size_t ballast_bytes;
static double eviction_seconds;

/* A deadline is in real time, so interruptions count. */
static uint64_t nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

static void evict_caches(void) {
    for (size_t i = 0; i < ballast_bytes; i += CACHE_LINE)
        (void)((volatile const uint8_t *)ballast)[i];
}

static softbit_status do_nothing(bench_run *run) {
    (void)run;
    return SOFTBIT_OK;
}

static uint64_t clock_cost(void) {
    uint64_t ticks[1001];
    bench_latency empty = {0};
    bench_time_calls(&empty, ticks, COUNT_OF(ticks), &(bench_run){0},
                     &(bench_case){.kernel_call = do_nothing}, &(bench_clock){nanoseconds, NULL});
    return empty.median;
}

json_t *timing_start(const timing_plan *plan) {
    if (!plan->latency)
        return json_object();
    cycle_counter = system_start_cycles();
    const size_t cache_bytes = system_cache_bytes();
    ballast_bytes = 2 * (cache_bytes ? cache_bytes : USUAL_CACHE_BYTES);
    /* Pages that were never written would all be one page. */
    ballast = memset(ALLOCATE(uint8_t, ballast_bytes), 1, ballast_bytes);
    const double start = thread_seconds();
    evict_caches();
    eviction_seconds = thread_seconds() - start;
    return json_pack("{ss? sI sI}", "cycle_counter", cycle_counter, "clock_ns",
                     (json_int_t)clock_cost(), "evicted_bytes", (json_int_t)ballast_bytes);
}

void timing_stop(void) {
    free(ballast);
    ballast = NULL;
}

/* ---- One case ---- */

typedef struct {
    const contender *who;
    softbit_status (*call)(bench_run *run);
    bench_run run;
    size_t calls_per_trial;
    double seconds, best_seconds, best_cycles; /* the best are of one call */
} entrant;

static void run_trial(entrant *on, const bench_case *which) {
    user_library_use(on->who->kind == USER_LIBRARY);
    const double start = thread_seconds(), calls = (double)on->calls_per_trial;
    const uint64_t first_cycle = system_cycles();
    for (size_t i = 0; i < on->calls_per_trial; i++)
        require_ok(on->call(&on->run), which->kernel);
    const uint64_t cycles = system_cycles() - first_cycle;
    const double seconds = thread_seconds() - start;
    on->seconds += seconds;
    /* In a shorter trial the clock itself would count. */
    if (seconds < trial_seconds) {
        on->calls_per_trial *= 2;
        return;
    }
    on->best_seconds = fmin(on->best_seconds, seconds / calls);
    if (cycles > 0)
        on->best_cycles = fmin(on->best_cycles, (double)cycles / calls);
}

/* They take turns, so that a change in the machine's speed reaches them alike. */
static void measure_rates(entrant *all, size_t count, const bench_case *which, double seconds) {
    for (bool more = true; more;) {
        more = false;
        for (size_t i = 0; i < count; i++)
            if (all[i].seconds < seconds || isinf(all[i].best_seconds)) {
                run_trial(&all[i], which);
                more = true;
            }
    }
}

static json_t *measure_latency(const timing_plan *plan, entrant *on, const bench_case *which,
                               bool cold) {
    const double each = on->best_seconds + (cold ? eviction_seconds : 0);
    const double fit = fmin(LATENCY_SHARE * plan->seconds / each, USUAL_MOST_CALLS);
    const size_t calls = plan->calls ? plan->calls : max_size((size_t)fit, FEWEST_CALLS);
    uint64_t *ticks = ALLOCATE(uint64_t, calls);
    const bench_clock clock = {nanoseconds, cold ? evict_caches : NULL};
    bench_latency times;
    user_library_use(on->who->kind == USER_LIBRARY);
    require_ok(on->call(&on->run), which->kernel); /* another contender ran last */
    require_ok(bench_time_calls(&times, ticks, calls, &on->run, which, &clock), which->kernel);
    free(ticks);
    return json_pack("{sI sI sI sI}", cold ? "cold_calls" : "calls", (json_int_t)calls,
                     cold ? "cold_p50_ns" : "p50_ns", (json_int_t)times.median,
                     cold ? "cold_p99_ns" : "p99_ns", (json_int_t)times.p99,
                     cold ? "cold_max_ns" : "max_ns", (json_int_t)times.worst);
}

static json_t *result_of(const timing_plan *plan, entrant *on, const bench_case *which) {
    json_t *result =
        json_pack("{ss ss ss sf ss sf}", "kernel", which->kernel, "case", which->name, "isa",
                  contender_name(on->who), "items_per_second", on->run.items / on->best_seconds,
                  "unit", which->unit, "items_per_call", on->run.items);
    if (plan->latency) {
        json_object_set_new(result, "cycles_per_item",
                            json_measure(on->best_cycles / on->run.items));
        json_object_update_new(result, measure_latency(plan, on, which, false));
        json_object_update_new(result, measure_latency(plan, on, which, true));
    }
    return result;
}

json_t *time_case(const timing_plan *plan, const bench_case *which) {
    entrant all[MOST_CONTENDERS];
    size_t count = 0;
    for (const contender *who = plan->contenders; who < plan->contenders + plan->count; who++) {
        entrant *on = &all[count];
        *on = (entrant){.who = who,
                        .call = who->kind == REFERENCE ? which->reference_call : which->kernel_call,
                        .calls_per_trial = 1,
                        .best_seconds = INFINITY,
                        .best_cycles = INFINITY};
        if (!on->call)
            continue;
        count++;
        user_library_use(who->kind == USER_LIBRARY);
        require_ok(bench_prepare(&on->run, which, who->backend, who->kind == REFERENCE),
                   which->kernel);
    }
    measure_rates(all, count, which, plan->seconds);

    json_t *results = json_array();
    for (size_t i = 0; i < count; i++) {
        entrant *on = &all[i];
        json_array_append_new(results, result_of(plan, on, which));
        if (!pool_release(&on->run.buffers))
            fail("%s/%s wrote outside a buffer on %s", which->kernel, which->name,
                 contender_name(on->who));
    }
    user_library_use(false);
    return results;
}
