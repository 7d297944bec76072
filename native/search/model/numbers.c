/* Propagation on whole numbers: bounds for sums, and forward checking for "all different". */
#include "search/model/store.h"

bool enforce_range(store *s, int index) {
    range_bound *range = &s->numbers.ranges[index];
    const uint8_t *value = s->value;
    int64_t slack = range->most;
    for (number_run *run = range->first; run < range->end; run++) {
        const run_term *term = run->first;
        while (term + 1 < run->end && !value[term->member])
            term++;
        slack -= (run->lightest = term)->weight;
        s->work += 4 + (term - run->first);
    }
    if (slack < 0)
        return imply(s, s->never, (reason){BY_RANGE, -1 - index});
    for (number_run *run = range->first; run < range->end; run++) {
        reason why = {BY_RANGE, (int32_t)(run - s->numbers.runs)};
        int64_t heaviest = run->lightest->weight + slack;
        for (const run_term *term = run->end - 1; term->weight > heaviest; term--)
            if (!imply(s, term->member ^ 1, why))
                return false;
    }
    return true;
}

void explain_range(const store *s, reason why, int limit, int root, int_list *causes) {
    const number_run *own = why.second < 0 ? NULL : &s->numbers.runs[why.second];
    const range_bound *range = &s->numbers.ranges[own ? own->range : -1 - why.second];
    for (const number_run *run = range->first; run < range->end; run++)
        for (const run_term *term = run->first; run != own && term + 1 < run->end; term++) {
            if (s->value[term->member] || s->when[term->member >> 1] >= limit)
                break;
            if (s->when[term->member >> 1] >= root)
                list_push(causes, term->member ^ 1);
        }
}

/* The number of `whole` has its value, so `open` may not make the same sum with `fixed`. */
static inline bool keep_apart(store *s, const number_side *whole, const number_side *fixed,
                              const number_side *open) {
    uint32_t place = (uint32_t)(whole[0].value + whole[1].value - fixed->value - open->least);
    literal clash = open->members[place < (uint32_t)open->count ? place : (uint32_t)open->count];
    if (!s->value[clash])
        return true;
    int32_t slot = s->value[clash] == UNSET ? clash >> 1 : 0;
    literal *causes = s->numbers.causes[slot];
    causes[0] = whole[0].held;
    causes[1] = whole[1].held;
    causes[2] = fixed->held;
    return imply(s, clash ^ 1, (reason){BY_SIDES, slot});
}

bool fix_side(store *s, int index, int32_t number, literal l) {
    const uint8_t *value = s->value;
    number_side *sides = s->numbers.sides, *side = &sides[index], *other = &sides[index ^ 1];
    if (side->held != l && value[side->held] == 1)
        return true; /* It has two values, which the rest of the model will refute. */
    side->held = l;
    side->value = number;
    const number_side *own = &sides[index & ~1], *end = sides + side->group_end;
    s->work += 2 * (side->group_end - side->group_first);
    if (value[other->held] != 1) {
        /* A side with two values gets one as soon as the other is ruled out. So its own number can
         * become whole within this loop, and must not then be kept apart from itself. */
        for (const number_side *pair = sides + side->group_first; pair < end; pair += 2)
            if (value[pair[0].held] & value[pair[1].held] & 1 && pair != own &&
                !keep_apart(s, pair, side, other))
                return false;
        return true;
    }
    for (const number_side *pair = sides + side->group_first; pair < end; pair += 2) {
        int fixed = value[pair[0].held] != 1;
        if (pair != own && value[pair[fixed].held] == 1 &&
            !keep_apart(s, own, &pair[fixed], &pair[!fixed]))
            return false;
    }
    return true;
}
