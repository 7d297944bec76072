#include "canon/tie_walk.h"

#include "bits.h"

typedef enum { NOTHING, AUTOMORPHISM, LARGER, GAVE_UP, INTERRUPTED } finding;

enum { TRYING_EFFORT = 30 * 1000 * 1000 };

void tie_walk_init(tie_walk *t, int most_items, pool *memory) {
    int n = most_items;
    t->level = POOL_NEW(memory, tie_level, n + 1);
    t->orbit_size = POOL_NEW(memory, uint32_t, n);
    t->generators = POOL_NEW(memory, uint16_t, n * n);
    t->cycle_least = POOL_NEW(memory, uint16_t, n * n);
    uint16_t *lists = POOL_NEW(memory, uint16_t, (2 * n + 6) * n);
    if (memory->failed)
        return;
    t->order = lists;
    t->place_of = lists += n;
    t->orbit = lists += n;
    t->better = lists += n;
    for (int depth = 0; depth <= n; depth++, lists += 2 * n)
        t->level[depth] = (tie_level){.ties = lists + n, .symmetries = lists + 2 * n};
}

/* Exchanges `item` with whichever is at `place`. */
static inline void move_item(tie_walk *t, int item, int place) {
    uint16_t other = t->order[place], from = t->place_of[item];
    t->order[from] = other;
    t->place_of[other] = from;
    t->order[place] = (uint16_t)item;
    t->place_of[item] = (uint16_t)place;
}

static finding note_larger(tie_walk *t, int depth, int answer) {
    move_item(t, larger_item(answer), depth);
    memcpy(t->better, t->order, (size_t)t->count * sizeof *t->order);
    t->better_at = depth;
    return LARGER;
}

static int orbit_of(const tie_walk *t, int item) {
    while (t->orbit[item] != item)
        item = t->orbit[item];
    return item;
}

/* Every automorphism recorded joins two orbits, so there are fewer of them than items. */
static finding record_automorphism(tie_walk *t) {
    size_t size = (size_t)t->count * sizeof *t->order;
    memcpy(t->generators + t->generator_count * t->count, t->order, size);
    uint16_t *least = t->cycle_least + t->generator_count++ * t->count;
    memset(least, UINT8_MAX, size);
    for (int item = 0; item < t->count; item++) {
        for (int other = item; least[other] == UINT16_MAX; other = t->order[other])
            least[other] = (uint16_t)item;
        int a = orbit_of(t, item), b = orbit_of(t, t->order[item]);
        t->orbit[max_int(a, b)] = (uint16_t)min_int(a, b);
    }
    return AUTOMORPHISM;
}

/* Searches below a tying item, unless an automorphism maps that subtree to another's. */
static finding try_item(tie_walk *t, int depth, int item) {
    tie_level *level = &t->level[depth], *next = level + 1;
    next->symmetry_count = 0;
    for (int i = 0; i < level->symmetry_count; i++) {
        uint16_t g = level->symmetries[i];
        if (t->cycle_least[g * t->count + item] != item)
            return NOTHING;
        if (t->generators[g * t->count + item] == item)
            next->symmetries[next->symmetry_count++] = g;
    }
    if (must_stop(t->timer, t->step_cost))
        return INTERRUPTED;
    if ((t->effort -= t->step_cost) < 0)
        return GAVE_UP;

    int displaced = t->order[depth];
    move_item(t, item, depth);
    finding found = NOTHING;
    if (depth + 1 == t->count) {
        found = record_automorphism(t);
    } else {
        uint16_t *ties = next->ties; /* the first path is done with them */
        t->place(t, depth, item);
        int count = t->find_ties(t, depth + 1, ties);
        if (count < 0)
            return note_larger(t, depth + 1, count);
        for (int i = 0; i < count && found == NOTHING; i++)
            found = try_item(t, depth + 1, ties[i]);
    }
    move_item(t, displaced, depth);
    return found;
}

static finding leave_first_path(tie_walk *t, int depth) {
    tie_level *level = &t->level[depth];
    level->symmetry_count = 0;
    for (int i = 0; i < level->tie_count; i++) {
        int item = level->ties[i];
        if (item == depth || orbit_of(t, item) != item)
            continue;
        for (; level->symmetry_count < t->generator_count; level->symmetry_count++)
            level->symmetries[level->symmetry_count] = (uint16_t)level->symmetry_count;
        finding found = try_item(t, depth, item);
        if (found != NOTHING && found != AUTOMORPHISM)
            return found;
    }
    t->orbit_size[depth] = 1;
    for (int i = 0; i < level->tie_count; i++)
        t->orbit_size[depth] += level->ties[i] != depth && orbit_of(t, level->ties[i]) == depth;
    return NOTHING;
}

verdict tie_walk_run(tie_walk *t, int count, int step_cost, walk_goal goal, watch *timer) {
    t->count = count;
    t->step_cost = step_cost;
    t->effort = goal == TRY_TO_BEAT ? TRYING_EFFORT : INT64_MAX;
    t->timer = timer;
    t->generator_count = 0;
    if (must_stop(timer, (int64_t)count * step_cost))
        return UNDECIDED;
    for (int i = 0; i < count; i++)
        t->order[i] = t->place_of[i] = t->orbit[i] = (uint16_t)i;
    for (int depth = 0; depth < count; depth++) {
        tie_level *level = &t->level[depth];
        if (t->follow)
            t->follow(t, depth);
        if ((level->tie_count = t->find_ties(t, depth, level->ties)) < 0) {
            note_larger(t, depth, level->tie_count);
            return BEATEN;
        }
        t->place(t, depth, depth);
    }
    finding found = NOTHING;
    for (int depth = count - 1; depth >= 0 && found == NOTHING; depth--)
        found = leave_first_path(t, depth);
    return found == LARGER ? BEATEN : found == INTERRUPTED ? UNDECIDED : CANONICAL;
}

uint64_t tie_walk_order(const tie_walk *t) {
    uint64_t order = 1;
    for (int depth = 0; depth < t->count; depth++)
        if (__builtin_mul_overflow(order, t->orbit_size[depth], &order))
            return UINT64_MAX;
    return order;
}

status tie_walk_stabiliser(tie_walk *t, verdict result, canon *c) {
    c->factor_count = t->count;
    c->factors = t->orbit_size;
    c->generator_count = t->generator_count;
    c->generators = t->generators;
    return result == UNDECIDED ? STOPPED : OK;
}
