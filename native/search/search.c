#include "search/search.h"

#include "bits.h"

status search_start(search *s) {
    if (s->symmetry && s->symmetry->cells != s->cells)
        return BAD_INPUT;
    s->next_key = POOL_NEW(&s->memory, uint64_t, s->max_depth + 1);
    s->scratch = POOL_NEW(&s->memory, uint8_t, s->cells);
    if (s->memory.failed)
        return NO_MEMORY;
    s->next_key[0] = s->first_key;
    return OK;
}

void search_free(search *s) {
    if (s->release)
        s->release(s);
    pool_free(&s->memory);
    tally_clear(&s->tally);
}

void write_leading_edges(const search *s, int depth, uint8_t *cells) {
    s->write(s, depth, cells);
    for (int i = s->cells - 1; i >= 0 && !cells[i]; i--)
        cells[i] = UNSET;
}

/* Whether the new child, which is an object or an inner node, may agree with the pattern. */
static bool may_match(search *s, child_kind kind, const uint8_t *pattern, watch *timer) {
    if (kind == INNER && !s->write_known)
        return true;
    memset(s->scratch, UNSET, (size_t)s->cells);
    (kind == INNER ? s->write_known : s->write)(s, s->depth + 1, s->scratch);
    timer->budget -= s->cells / 4;
    bool differs = false;
    for (int i = 0; i < s->cells; i++)
        differs |= s->scratch[i] + pattern[i] == 1;
    return !differs;
}

/* Passes over the subtree of a new inner node, if it is small and holds at most `room` objects. */
static inline bool skipped(search *s, uint64_t room, uint64_t *found, watch *timer) {
    uint64_t below = 0;
    if (!s->count_below || s->depth + 1 < s->part_depth ||
        !s->count_below(s, s->depth + 1, &below, timer) || below > room)
        return false;
    *found += below;
    return true;
}

/* Whether the child of the current node with this key falls to our part. */
static bool is_ours(const search *s, uint64_t key) {
    word hash = 0;
    for (int d = 0; d < s->depth; d++)
        hash = mix(hash + s->next_key[d]);
    return (mix(hash + key + 1) >> 16) % s->parts == s->part;
}

static bool in_another_part(const search *s, child_kind kind, uint64_t key) {
    bool is_dealt = kind == OBJECT || (kind == INNER && s->depth + 1 == s->part_depth);
    return is_dealt && !is_ours(s, key);
}

/* At the depth that is dealt out, the children of other parts need not even be built, if the search
 * can tell which keys it has. */
static uint64_t first_key_of_ours(const search *s, uint64_t key) {
    uint64_t keys = s->key_count ? s->key_count(s, s->depth) : 0;
    while (key < keys && !is_ours(s, key))
        key++;
    return key;
}

static inline child_kind next_child(search *s, uint64_t *key, watch *timer) {
    *key = s->next_key[s->depth];
    if (s->end && s->depth == s->floor && *key >= s->end)
        return NO_CHILD;
    child_kind kind = s->child(s, s->depth, key, timer);
    return s->end && s->depth == s->floor && *key >= s->end && kind != HALTED ? NO_CHILD : kind;
}

static inline __attribute__((always_inline)) status walk(search *s, uint8_t *out, bool as_parents,
                                                         uint64_t capacity, const uint8_t *target,
                                                         const uint8_t *pattern, uint64_t *found,
                                                         bool *met, watch *timer) {
    *found = 0;
    while (!search_done(s) && *found < capacity && !timer->slice_over) {
        uint64_t key;
        if (s->depth + 1 == s->part_depth)
            s->next_key[s->depth] = first_key_of_ours(s, s->next_key[s->depth]);
        child_kind kind = next_child(s, &key, timer);
        if (kind == HALTED)
            return why_halted(timer);
        assert(kind == NO_CHILD || key >= s->next_key[s->depth]); /* or objects would repeat */
        assert(kind != INNER || s->depth < s->max_depth);
        s->next_key[s->depth] = key + 1;
        if (s->depth < s->part_depth && in_another_part(s, kind, key))
            kind = EMPTY;
        if (pattern && (kind == INNER || kind == OBJECT) && !may_match(s, kind, pattern, timer))
            kind = EMPTY;
        if (kind == NO_CHILD) {
            s->depth--;
        } else if (kind == OBJECT) {
            if (s->order_of_object && !tally_reserve(&s->tally, 1))
                return NO_MEMORY;
            if (s->order_of_object)
                tally_add(&s->tally, (tally_entry){.order = s->order_of_object, .count = 1});
            if (as_parents)
                s->write_parents(s, s->depth + 1, out + *found * MAX_SPARSE_VERTICES);
            else if (out || target)
                s->write(s, s->depth + 1, out ? out + *found * (uint64_t)s->cells : s->scratch);
            if (target && (*met = !memcmp(s->scratch, target, (size_t)s->cells)))
                s->depth = -1;
            else
                ++*found;
        } else if (kind == INNER && (out || (target && may_match(s, kind, target, timer)) ||
                                     !skipped(s, capacity - *found, found, timer))) {
            s->next_key[++s->depth] = 0;
        }
        if (must_stop(timer, 20))
            return STOPPED;
    }
    return OK;
}

status search_next(search *s, uint8_t *out, uint64_t capacity, uint64_t *found, watch *timer) {
    return walk(s, out, false, capacity, NULL, NULL, found, NULL, timer);
}

status search_next_parents(search *s, uint8_t *out, uint64_t capacity, uint64_t *found,
                           watch *timer) {
    return walk(s, out, true, capacity, NULL, NULL, found, NULL, timer);
}

status search_matching(search *s, const uint8_t *pattern, uint8_t *out, uint64_t capacity,
                       uint64_t *found, watch *timer) {
    return walk(s, out, false, capacity, NULL, pattern, found, NULL, timer);
}

status search_until(search *s, const uint8_t *target, uint64_t *found, bool *met, watch *timer) {
    *met = false;
    return walk(s, NULL, false, UINT64_MAX, target, NULL, found, met, timer);
}

status search_next_branch(search *s, uint64_t *found, watch *timer) {
    for (child_kind kind = EMPTY; kind != INNER && !search_done(s);) {
        uint64_t key;
        kind = next_child(s, &key, timer);
        if (kind == HALTED || must_stop(timer, 20))
            return why_halted(timer);
        s->next_key[s->depth] = key + 1;
        *found += kind == OBJECT;
        s->depth = kind == NO_CHILD ? -1 : s->depth;
    }
    return OK;
}

static status descend(search *s, const uint64_t *keys, int from, int depth, watch *timer) {
    for (int d = from; d < depth; d++) {
        uint64_t key = keys[d];
        child_kind kind = s->child(s, d, &key, timer);
        if (kind == HALTED)
            return why_halted(timer);
        if (kind != INNER || key != keys[d])
            return BAD_INPUT;
        s->next_key[d] = key + 1;
    }
    return OK;
}

/* The nodes that the new path shares with the old are kept. A search may have learnt since that one
 * of those is barren, and then refuses its children; built afresh, it has them again. */
status search_seek(search *s, const uint64_t *keys, size_t length, int floor, uint64_t end,
                   watch *timer) {
    int standing = max_int(s->depth, s->floor), shared = 0;
    s->depth = -1;
    s->floor = 0;
    if (length < 1 || length > (size_t)s->max_depth || floor < 0 || (size_t)floor >= length ||
        (end && !s->key_count))
        return BAD_INPUT;
    int depth = (int)length - 1;
    while (shared < min_int(standing, depth) && s->next_key[shared] - 1 == keys[shared])
        shared++;
    s->seeking = true;
    status result = descend(s, keys, shared, depth, timer);
    if (result == BAD_INPUT && shared)
        result = descend(s, keys, 0, depth, timer);
    s->seeking = false;
    if (result == OK) {
        s->next_key[depth] = keys[depth];
        s->depth = depth;
        s->floor = floor;
        s->end = end;
    }
    return result;
}

status search_below(search *s, const int32_t *paths, size_t count, int depth, size_t *done,
                    uint8_t *out, uint64_t capacity, uint64_t *found, watch *timer) {
    uint64_t keys[MAX_SEARCH_VERTICES + 1] = {0};
    *found = *done = 0;
    if (depth < 0 || depth > MAX_SEARCH_VERTICES)
        return BAD_INPUT;
    for (bool late = false; *done < count && !late; ++*done) {
        for (int d = 0; d < depth; d++)
            keys[d] = (uint64_t)*paths++;
        status result = search_seek(s, keys, (size_t)depth + 1, depth, 0, timer);
        uint64_t total = *found, more;
        for (; result == OK && !search_done(s) && total < capacity; total += more) {
            late |= timer->slice_over;
            timer->slice_over = false;
            result = search_next(s, out ? out + total * (uint64_t)s->cells : NULL, capacity - total,
                                 &more, timer);
        }
        if (result != OK || !search_done(s))
            return result;
        *found = total;
        late |= timer->slice_over;
    }
    return OK;
}
