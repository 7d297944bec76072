#include "search/search.h"

status search_start(search *s) {
    if (s->symmetry && s->symmetry->cells != s->cells)
        return BAD_INPUT;
    s->next_key = POOL_NEW(&s->memory, uint64_t, s->max_depth + 1);
    return s->memory.failed ? NO_MEMORY : OK;
}

void search_free(search *s) {
    if (s->release)
        s->release(s);
    pool_free(&s->memory);
    tally_clear(&s->tally);
}

static status why_halted(const watch *timer) { return timer->stopped ? STOPPED : NO_MEMORY; }

status search_next(search *s, uint8_t *out, uint64_t capacity, uint64_t *found, watch *timer) {
    bool in_bulk = !out && s->count_below;
    *found = 0;
    while (!search_done(s) && *found < capacity && !timer->slice_over) {
        uint64_t key = s->next_key[s->depth];
        child_kind kind = s->child(s, s->depth, &key, timer);
        if (kind == HALTED)
            return why_halted(timer);
        s->next_key[s->depth] = key + 1;
        if (kind == NO_CHILD) {
            s->depth--;
        } else if (kind == OBJECT) {
            if (out)
                s->write(s, s->depth + 1, out + *found * (uint64_t)s->cells);
            ++*found;
        } else if (kind == INNER && !(in_bulk && s->count_below(s, s->depth + 1, found, timer))) {
            s->next_key[++s->depth] = 0;
        }
        if (must_stop(timer, 20))
            return STOPPED;
    }
    return OK;
}

status search_seek(search *s, const uint64_t *keys, size_t length, watch *timer) {
    s->depth = -1;
    if (length < 1 || length > (size_t)s->max_depth)
        return BAD_INPUT;
    int depth = (int)length - 1;
    for (int d = 0; d < depth; d++) {
        uint64_t key = keys[d];
        child_kind kind = s->child(s, d, &key, timer);
        if (kind == HALTED)
            return why_halted(timer);
        if (kind != INNER || key != keys[d])
            return BAD_INPUT;
        s->next_key[d] = key + 1;
    }
    s->next_key[depth] = keys[depth];
    s->depth = s->floor = depth;
    return OK;
}
