/* An order of the variables in which few sums are open at a time.
 *
 * Arguments: the sums, as `first_term` and `variables`; the same terms by variable, as `first_use`
 * and `sums`; and the variable with which to `start`. Result: the order.
 *
 * The next variable is one in an open sum that leaves the fewest undecided variables in open sums.
 * A tie goes to the one that has waited longest, which makes the order sweep across a board. Parts
 * that share no sum are finished one after another, so their counts simply multiply. */
#include "bits.h"
#include "common.h"

typedef struct {
    int_array first_term, variables, first_use, sums;
    int32_t *waiting; /* the undecided variables of open sums, oldest first */
    int waiting_count;
    bool *is_reached, *is_open; /* by variable, and by sum */
    int32_t *counted_for;       /* by variable: the last trial that has counted it as new */
    int trials;
} ordering;

/* How many variables would begin to wait, but no more than `enough`. If `keeps`, they do begin. */
static int reach_from(ordering *o, int variable, int enough, bool keeps, watch *timer) {
    int found = 0, trial = ++o->trials;
    for (int use = o->first_use.at[variable]; use < o->first_use.at[variable + 1] && found < enough;
         use++) {
        int sum = o->sums.at[use], first = o->first_term.at[sum], stop = o->first_term.at[sum + 1];
        timer->budget -= 2;
        if (o->is_open[sum])
            continue;
        o->is_open[sum] = keeps;
        timer->budget -= 2 * (stop - first);
        for (int term = first; term < stop; term++) {
            int other = o->variables.at[term];
            if (o->is_reached[other] || o->counted_for[other] == trial)
                continue;
            o->counted_for[other] = trial, found++;
            if (keeps)
                o->is_reached[o->waiting[o->waiting_count++] = other] = true;
        }
    }
    return found;
}

status find_narrow_order(arguments *input, int_list *out, pool *memory, watch *timer) {
    ordering o = {.first_term = array_in(input, "first_term", 0, INT32_MAX),
                  .first_use = array_in(input, "first_use", 0, INT32_MAX)};
    int n = (int)o.first_use.size - 1, sums = (int)o.first_term.size - 1;
    o.variables = array_in(input, "variables", 0, n - 1);
    o.sums = array_in(input, "sums", 0, sums - 1);
    int start = number_in(input, "start", 0, n - 1);
    if (input->faulty || sums < 0 || !all_within(o.first_term, 0, (int64_t)o.variables.size) ||
        !all_within(o.first_use, 0, (int64_t)o.sums.size))
        return BAD_INPUT;
    o.waiting = POOL_NEW(memory, int32_t, n), o.counted_for = POOL_NEW(memory, int32_t, n);
    o.is_reached = POOL_NEW(memory, bool, n), o.is_open = POOL_NEW(memory, bool, sums);
    if (memory->failed)
        return NO_MEMORY;
    for (int done = 0; done < n; done++) {
        for (; !o.waiting_count; start = (start + 1) % n)
            if (!o.is_reached[start])
                o.is_reached[o.waiting[o.waiting_count++] = start] = true;
        int best = 0, fewest = INT32_MAX;
        for (int i = 0; i < o.waiting_count && fewest; i++) {
            int found = reach_from(&o, o.waiting[i], fewest, false, timer);
            if (found < fewest)
                best = i, fewest = found;
        }
        int chosen = o.waiting[best];
        memmove(o.waiting + best, o.waiting + best + 1,
                (size_t)(--o.waiting_count - best) * sizeof *o.waiting);
        reach_from(&o, chosen, INT32_MAX, true, timer);
        list_push(out, chosen);
        if (must_stop(timer, 20 + o.waiting_count))
            return STOPPED;
    }
    return OK;
}
