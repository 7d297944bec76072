#include "search/laws/ties.h"

enum { MOST_TIES = 1 << 16, MOST_EFFORT = 20000, STEP_COST = 15 };

typedef struct {
    int32_t earlier; /* the tie that waited for the same slot before */
    int32_t slot, place;
    partial_relabelling relabelling;
} tie;

static inline tie *tie_at(const ties *t, int index) {
    return (tie *)(t->stack + (size_t)index * t->tie_size);
}

static inline void copy(const ties *t, partial_relabelling *to, const partial_relabelling *from) {
    if (t->relabelling_size == 48) /* A copy of a constant size needs no call. */
        memcpy(to, from, 48);
    else
        memcpy(to, from, t->relabelling_size);
}

static inline bool wait_for(ties *t, const partial_relabelling *l, int place, int32_t slot) {
    if (t->now.count == MOST_TIES)
        return t->now.lost = true;
    tie *added = tie_at(t, t->now.count++);
    added->earlier = t->latest[slot];
    added->slot = slot;
    added->place = place;
    copy(t, &added->relabelling, l);
    t->latest[slot] = t->now.count;
    return true;
}

/* The values whose labels would be less than `own`, and in *equal those whose labels would tie. */
static inline word lesser_values(const partial_relabelling *l, const element_set *set, int own,
                                 word *equal) {
    word free = l->free_targets & set->points, lesser = 0;
    word unlabelled = free ? (l->free_sources & set->points) >> set->first : 0;
    int least_free = free ? lowest_bit(free) - set->first : MAX_ELEMENTS;
    for (int label = 0; label < own; label++) {
        int source = l->of[set->first + label].source;
        lesser |= source == UNKNOWN ? unlabelled : bit(source);
    }
    int source = l->of[set->first + own].source;
    *equal = source != UNKNOWN ? bit(source) : own == least_free ? unlabelled : 0;
    return lesser;
}

static bool follow(ties *t, domains *d, partial_relabelling *l, int place) {
    for (; place < d->signature.entry_count; place++) {
        const entry *e = &d->signature.entries[place];
        const element_set *set = &e->table->result;
        int own = d->value[e->slot];
        t->effort--;
        if (own == UNKNOWN)
            return wait_for(t, l, place, e->slot);
        if (e->points & l->free_targets) {
            int target;
            set = open_argument(l, e, &target);
            FOR_EACH(source, l->free_sources & set->points) {
                partial_relabelling next;
                copy(t, &next, l);
                relabel(&next, set->first, target, (int)source);
                if ((t->now.lost |= t->effort < 0) || !follow(t, d, &next, place))
                    return t->now.lost;
            }
            return true;
        }
        int32_t slot = source_slot(l, e);
        if (d->value[slot] == UNKNOWN) {
            word equal, lesser = lesser_values(l, set, own, &equal);
            if (!restrict_entry(d, slot, ~lesser))
                return false;
            if (d->value[slot] == UNKNOWN)
                return !(d->domain[slot] & equal) || wait_for(t, l, place, slot);
        }
        int lead = label_of(l, set, d->value[slot]) - own;
        if (lead)
            return lead > 0;
    }
    return true;
}

static bool charged(ties *t, bool result, watch *timer) {
    timer->budget -= STEP_COST * (MOST_EFFORT - t->effort);
    return result;
}

bool gather_ties(ties *t, domains *d, watch *timer) {
    partial_relabelling l;
    start_relabelling(&d->signature, &l);
    tie_mark before = t->now;
    t->now = (tie_mark){before.count, before.count, d->assigned_count, false};
    t->effort = MOST_EFFORT;
    bool result = follow(t, d, &l, 0);
    if (t->now.lost)
        undo_ties(t, before);
    return charged(t, result, timer);
}

bool wake_ties(ties *t, domains *d, watch *timer) {
    t->effort = MOST_EFFORT;
    while (!t->now.lost && t->now.woken < d->assigned_count) {
        int32_t slot = d->signature.entries[d->assigned[t->now.woken++]].slot;
        for (int number = t->latest[slot]; number > t->now.first && !t->now.lost;) {
            const tie *woken = tie_at(t, number - 1);
            partial_relabelling l;
            copy(t, &l, &woken->relabelling);
            if (!follow(t, d, &l, woken->place))
                return charged(t, false, timer);
            number = woken->earlier;
        }
    }
    return charged(t, true, timer);
}

void undo_ties(ties *t, tie_mark mark) {
    for (int index = t->now.count - 1; index >= mark.count; index--)
        t->latest[tie_at(t, index)->slot] = tie_at(t, index)->earlier;
    t->now = mark;
}

void ties_init(ties *t, const signature *s, pool *memory) {
    size_t size = offsetof(partial_relabelling, of) + 2 * (size_t)(s->points + 2);
    t->relabelling_size = size <= 48 ? 48 : (size + 7) / 8 * 8;
    t->tie_size = offsetof(tie, relabelling) + t->relabelling_size;
    t->stack = pool_alloc(memory, MOST_TIES + sizeof(tie), t->tie_size);
    t->latest = POOL_NEW(memory, int32_t, s->slots);
    t->now.lost = true;
}
