/* How many subsets does none of some permutations fix? A permutation fixes the unions of its
 * cycles.
 *
 * Inclusion-exclusion over the joins of the cycle partitions suits small groups on many arcs.
 * Marking every fixed subset in a bitmap suits large groups, which have few arcs to move. */
#include <stdlib.h>

#include "search/relations/closures.h"

enum { MOST_MARKED_ARCS = 30 };

typedef struct {
    uint8_t least[MAX_FREE_ARCS]; /* of each arc's block; 0 past the last arc */
    int64_t weight, change;
} partition;

typedef struct {
    partition *all;
    uint32_t *slots; /* twice as many as `capacity`, each an index plus one */
    size_t count, capacity;
} partition_set;

static uint32_t *slot_for(const partition_set *set, const uint8_t *least) {
    word parts[MAX_FREE_ARCS / 8], hash = 0;
    memcpy(parts, least, sizeof parts);
    for (int i = 0; i < MAX_FREE_ARCS / 8; i++)
        hash = (hash ^ hash >> 29 ^ parts[i]) * 0x9e3779b97f4a7c15;
    for (size_t i = (size_t)(hash >> 32);; i++) {
        uint32_t *slot = &set->slots[i & (2 * set->capacity - 1)];
        if (!*slot || !memcmp(set->all[*slot - 1].least, least, MAX_FREE_ARCS))
            return slot;
    }
}

static bool grow(partition_set *set) {
    set->capacity = set->capacity ? 4 * set->capacity : 8;
    partition *all = realloc(set->all, set->capacity * sizeof *all);
    if (!all)
        return false;
    set->all = all;
    free(set->slots);
    if (!(set->slots = calloc(2 * set->capacity, sizeof *set->slots)))
        return false;
    for (size_t i = 0; i < set->count; i++)
        *slot_for(set, all[i].least) = (uint32_t)i + 1;
    return true;
}

static bool add_change(partition_set *set, const partition *p) {
    if (set->count == set->capacity && !grow(set))
        return false;
    uint32_t *slot = slot_for(set, p->least);
    if (*slot) {
        set->all[*slot - 1].change += p->change;
    } else {
        set->all[set->count++] = *p;
        *slot = (uint32_t)set->count;
    }
    return true;
}

static void join_cycles(uint8_t *least, const uint8_t *move, int arcs) {
    for (int arc = 0; arc < arcs; arc++) {
        int a = arc, b = move[arc];
        while (least[a] != a)
            a = least[a];
        while (least[b] != b)
            b = least[b];
        least[max_int(a, b)] = (uint8_t)min_int(a, b);
    }
    for (int arc = 0; arc < arcs; arc++)
        least[arc] = least[least[arc]];
}

/* Invariant: the weights of the partitions of which a subset is a union add up to 1 if no move so
 * far fixes it, and to 0 otherwise. A further move takes each partition's weight from its join with
 * the move's cycles. */
static bool by_partitions(const arc_moves *moves, int64_t *terms, watch *timer) {
    partition_set set = {0};
    partition next = {.weight = 1};
    for (int arc = 0; arc < moves->arcs; arc++)
        next.least[arc] = (uint8_t)arc;
    bool fine = add_change(&set, &next);
    for (int m = 0; fine && m < moves->count; m++) {
        for (size_t i = set.count; fine && i--;) {
            if (!set.all[i].weight)
                continue;
            next = set.all[i];
            next.change = -next.weight;
            next.weight = 0;
            join_cycles(next.least, moves->move[m], moves->arcs);
            fine = add_change(&set, &next) && !must_stop(timer, 50 + 6 * moves->arcs);
        }
        for (partition *p = set.all; p < set.all + set.count; p++) {
            p->weight += p->change;
            p->change = 0;
        }
    }
    for (size_t i = 0; fine && i < set.count; i++) {
        int blocks = 0;
        for (int arc = 0; arc < moves->arcs; arc++)
            blocks += set.all[i].least[arc] == arc;
        terms[blocks] += set.all[i].weight;
    }
    free(set.all);
    free(set.slots);
    return fine;
}

static bool by_marking(const arc_moves *moves, int64_t *terms, watch *timer) {
    size_t words = (size_t)(bit(moves->arcs) + 63) / 64;
    word *fixed = calloc(words, sizeof *fixed);
    if (!fixed)
        return false;
    for (int m = 0; m < moves->count && !timer->stopped; m++) {
        word cycle[MOST_MARKED_ARCS + 1] = {0}, subset = 0;
        int cycles = 0;
        for (word rest = all_vertices(moves->arcs); rest; rest &= ~cycle[cycles++])
            for (int arc = lowest_bit(rest); !(cycle[cycles] & bit(arc)); arc = moves->move[m][arc])
                cycle[cycles] |= bit(arc);
        for (word step = 1; step <= bit(cycles) && !must_stop(timer, 3); step++) { /* Gray code */
            set_add(fixed, (int)subset);
            subset ^= cycle[lowest_bit(step)];
        }
    }
    terms[0] += (int64_t)bit(moves->arcs) - set_size(fixed, (int)words);
    free(fixed);
    return !timer->stopped;
}

bool count_unfixed(const arc_moves *moves, uint64_t group_order, closure_method method,
                   int64_t *terms, watch *timer) {
    double marking = moves->fixed_subsets + (double)bit(moves->arcs) / 32;
    double partitions = (double)moves->count * (double)group_order * moves->arcs;
    bool mark = method == CHEAPER_METHOD ? marking < partitions : method == BY_MARKING;
    return (mark && moves->arcs <= MOST_MARKED_ARCS ? by_marking : by_partitions)(moves, terms,
                                                                                  timer);
}
