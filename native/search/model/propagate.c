/* Propagation in a store, and taking it back. */
#include "search/model/store.h"

bool enforce_bound(store *s, const upper_bound *bound) {
    const int32_t *term = s->terms.at + bound->first, *end = term + 2 * bound->length;
    reason why = {BY_BOUND, (int32_t)(bound - s->bounds)};
    if (bound->slack < 0)
        return imply(s, s->never, why);
    for (; term < end; term += 2)
        if (s->value[term[0]] == UNSET && (uint32_t)term[1] > bound->slack)
            assign_for(s, term[0] ^ 1, why);
    s->work += bound->length;
    return true;
}

bool advance_order(store *s, int index) {
    lex_order *order = &s->orders[index];
    int at = order->at;
    for (; at < order->end; at += 2) {
        literal larger = s->pairs.at[at], smaller = s->pairs.at[at + 1];
        reason why = {BY_ORDER - index, at};
        if (!s->value[larger] || s->value[smaller] == 1) {
            if (!imply(s, s->value[larger] ? larger : smaller ^ 1, why))
                return false;
            continue;
        }
        if (larger == (smaller ^ 1))
            imply(s, larger, why);
        if (s->value[larger] == 1 && !s->value[smaller])
            at = order->end; /* The larger word is ahead for good. */
        break;
    }
    if (at != order->at) {
        s->order_undo[s->order_undo_size++] = index;
        s->order_undo[s->order_undo_size++] = order->at;
        order->at = at;
    }
    return true;
}

/* Finds each clause that watches a failed literal another to watch, or else its last hope. */
static inline bool visit_watches(store *s, literal failed) {
    int_list *list = &s->watches[failed];
    const uint8_t *value = s->value;
    int32_t *from = list->at, *to = from, *end = from + list->size;
    bool consistent = true;
    s->work += 2 * (int64_t)list->size;
    while (from < end) {
        int32_t start = *to++ = *from++, blocker = *to++ = *from++;
        if (value[blocker] == 1 || !consistent)
            continue;
        literal *clause = s->clauses.at + start + 1, other = clause[0] ^ clause[1] ^ failed;
        to[-1] = other;
        if (value[other] == 1)
            continue;
        int length = clause[-1], start_at = clause[-3], next = start_at;
        while (next < length && !value[clause[next]])
            next++;
        if (next == length) {
            for (next = 2; next < start_at && !value[clause[next]];)
                next++;
            next = next < start_at ? next : length;
        }
        if (next == length) {
            consistent = imply(s, other, (reason){BY_CLAUSE, start});
            continue;
        }
        clause[-3] = next;
        clause[0] = other;
        clause[1] = clause[next];
        clause[next] = failed;
        int_list *new_list = &s->watches[clause[1]];
        list_push(new_list, start);
        list_push(new_list, other);
        s->failed |= new_list->failed;
        to -= 2;
    }
    list->size = (size_t)(to - list->at);
    return consistent && !s->failed;
}

/* Whether an implied literal is new cannot be predicted, so the new ones are gathered without a
 * branch. The trail has room past its end for that. */
static inline bool imply_all(store *s, literal l, const int32_t *at, const int32_t *end) {
    const uint8_t *value = s->value;
    literal *start = s->trail + s->trail_size, *top = start;
    for (; at < end; at++) {
        *top = *at;
        top += value[*at] != 1;
    }
    for (; start < top; start++)
        if (!imply(s, *start, (reason){l, l}))
            return false;
    return true;
}

static inline bool reach_numbers(store *s, literal l, const int32_t *at, const int32_t *first) {
    number_constraints *numbers = &s->numbers;
    for (const int32_t *end = s->reactions + first[RANGES + 1]; at < end; at += 2)
        if (!s->value[at[1]] && !numbers->ranges[at[0]].waiting) {
            numbers->ranges[at[0]].waiting = true;
            numbers->waiting[numbers->waiting_count++] = at[0];
        }
    for (const int32_t *end = s->reactions + first[SIDES + 1]; at < end; at += 2)
        if (!fix_side(s, at[0], at[1], l))
            return false;
    return true;
}

static inline bool react_to(store *s, literal l, const int32_t *first) {
    const uint8_t *value = s->value;
    const int32_t *at = s->reactions + first[0], *end;
    bool consistent = true;
    /* Every slack is lowered even after a conflict, since `undo_to` raises them all. */
    for (end = s->reactions + first[BOUNDS + 1]; at < end; at += 2) {
        upper_bound *bound = &s->bounds[at[0]];
        if ((bound->slack -= (uint32_t)at[1]) < bound->heaviest && consistent)
            consistent = enforce_bound(s, bound);
    }
    if (!consistent)
        return false;
    if (at < (end = s->reactions + first[IMPLIED + 1]) && !imply_all(s, l, at, end))
        return false;
    at = end;
    for (end = s->reactions + first[EITHER + 1]; at < end; at += 2) {
        int one = value[at[0]], other = value[at[1]];
        if (!((one | other) & 1) && !(one & other) &&
            !imply(s, at[!one], (reason){l, at[!!one] ^ 1}))
            return false;
    }
    for (end = s->reactions + first[ORDERS + 1]; at < end; at += 2)
        if (s->orders[at[0]].at == at[1] && !advance_order(s, at[0]))
            return false;
    if (at < s->reactions + first[REACTION_KINDS] && !reach_numbers(s, l, at, first))
        return false;
    return true;
}

static inline bool propagate_literals(store *s) {
    while (s->propagated < s->trail_size) {
        literal l = s->trail[s->propagated++];
        const int32_t *first = s->first_reaction + REACTION_KINDS * l;
        s->work += 8 + first[REACTION_KINDS] - first[0];
        if (first[REACTION_KINDS] > first[0] && !react_to(s, l, first))
            return false;
        if (s->watches[l ^ 1].size && !visit_watches(s, l ^ 1))
            return false;
    }
    return true;
}

bool propagate(store *s) {
    number_constraints *numbers = &s->numbers;
    while (propagate_literals(s)) {
        if (!numbers->waiting_count)
            return true;
        int range = numbers->waiting[--numbers->waiting_count];
        numbers->ranges[range].waiting = false;
        if (!enforce_range(s, range))
            break;
    }
    while (numbers->waiting_count)
        numbers->ranges[numbers->waiting[--numbers->waiting_count]].waiting = false;
    return false;
}

void undo_to(store *s, store_mark mark) {
    for (int i = mark.trail; s->bound_count && i < s->propagated; i++) {
        const int32_t *first = s->first_reaction + REACTION_KINDS * s->trail[i];
        for (int at = first[BOUNDS]; at < first[BOUNDS + 1]; at += 2)
            s->bounds[s->reactions[at]].slack += (uint32_t)s->reactions[at + 1];
    }
    uint8_t *value = s->value;
    for (int i = mark.trail, end = s->trail_size; i < end; i++) {
        literal l = s->trail[i];
        value[l] = value[l ^ 1] = UNSET;
    }
    s->trail_size = s->propagated = mark.trail;
    for (; s->order_undo_size > mark.orders; s->order_undo_size -= 2)
        s->orders[s->order_undo[s->order_undo_size - 2]].at = s->order_undo[s->order_undo_size - 1];
}
