/* The canonicity test of cells that are subsets, under permutations of up to 16 points.
 *
 * Arguments: `part_of`, a number for each point, which is the same for points that may be
 * exchanged; and the subsets as ascending bit `masks`. They must be closed under the group.
 *
 * In that order the subsets of the first k points come first. So the walk places the points, and
 * placing one settles all the cells that have it as their greatest. A partial vector is judged by
 * its complete prefix, with unknown cells of the image read as 0. */
#include "canon/cosets.h"
#include "canon/tie_walk.h"
#include "digraph.h"
#include "variant.h"

typedef struct {
    tie_walk walk;
    int points, known;
    const int32_t *part, *masks;
    int first[MAX_SUBSET_POINTS + 1]; /* by point: the first cell that has it as its greatest */
    int32_t *cell_of;                 /* by mask */
    const uint8_t *cells;
    uint16_t moved[2][256]; /* the sources of a mask's low byte, and of its high byte */
    int32_t *witness;
    canoniser canoniser;
} subsets;

static inline int source_mask(const subsets *s, int mask) {
    return s->moved[0][mask & 255] | s->moved[1][mask >> 8];
}

static int find_ties(tie_walk *walk, int depth, uint16_t *restrict ties) {
    const subsets *s = (subsets *)walk;
    int count = 0, end = min_int(s->first[depth + 1], s->known);
    for (int place = depth; place < walk->count; place++) {
        int item = walk->order[place], lead = 0, cell = s->first[depth];
        if (s->part[item] != s->part[depth])
            continue;
        for (; cell < end && !lead; cell++) {
            int source = source_mask(s, s->masks[cell] ^ 1 << depth) | 1 << item;
            lead = (s->cells[s->cell_of[source]] & 1) - s->cells[cell];
        }
        walk->timer->budget -= 2 * (cell - s->first[depth]);
        if (lead > 0)
            return larger_item(item);
        ties[count] = (uint16_t)item;
        count += !lead;
    }
    return count;
}

static void place(tie_walk *walk, int depth, int item) {
    uint16_t *moved = ((subsets *)walk)->moved[depth / 8];
    for (int mask = 0, size = 1 << depth % 8; mask < size; mask++)
        moved[size + mask] = moved[mask] | (uint16_t)(1 << item);
}

static verdict test(canon *c, const uint8_t *cells, watch *timer) {
    subsets *s = c->state;
    const uint8_t *unset = memchr(s->cells = cells, UNSET, (size_t)c->cells);
    s->known = unset ? (int)(unset - cells) : c->cells;
    int count = 0;
    while (count < s->points && (s->first[count] < s->known || !unset))
        count++;
    verdict result = tie_walk_run(&s->walk, count, 30, unset ? TRY_TO_BEAT : DECIDE, timer);
    if (result != BEATEN)
        return result;
    word waiting = all_vertices(s->points);
    for (int depth = 0; depth < s->points; depth++) {
        int item = depth <= s->walk.better_at ? s->walk.better[depth] : 0;
        while (!(waiting & bit(item)) || s->part[item] != s->part[depth])
            item++;
        waiting ^= bit(item);
        place(&s->walk, depth, item);
    }
    for (int cell = 0; cell < c->cells; cell++)
        s->witness[cell] = s->cell_of[source_mask(s, s->masks[cell])];
    c->witness = s->witness;
    return BEATEN;
}

static int stage(const canon *c, int prefix) {
    (void)c;
    return prefix;
}

static status stabiliser(canon *c, const uint8_t *cells, watch *timer) {
    subsets *s = c->state;
    c->factors = s->walk.orbit_size;
    c->factor_count = s->points;
    return canonise(c, &s->canoniser, cells, NULL, timer);
}

status VARIANT(make_subsets)(canon *c, arguments *input) {
    int_array part_of = array_in(input, "part_of", ANY_VALUE);
    if (part_of.size > MAX_SUBSET_POINTS)
        return BAD_INPUT;
    int_array masks = array_in(input, "masks", 0, (1 << part_of.size) - 1);
    if (input->faulty || masks.size > 1 << MAX_SUBSET_POINTS)
        return BAD_INPUT;
    subsets *s = POOL_NEW(&c->memory, subsets, 1);
    if (!s)
        return NO_MEMORY;
    *s = (subsets){.walk = {.find_ties = find_ties, .place = place},
                   .points = (int)part_of.size,
                   .part = part_of.at,
                   .masks = masks.at};
    c->cells = (int)masks.size;
    tie_walk_init(&s->walk, s->points, &c->memory);
    canoniser_init(&s->canoniser, c->cells, &c->memory);
    s->cell_of = POOL_NEW(&c->memory, int32_t, 1 << s->points);
    s->witness = POOL_NEW(&c->memory, int32_t, c->cells);
    if (c->memory.failed)
        return NO_MEMORY;
    for (int cell = 0; cell < c->cells; cell++) {
        if (cell && s->masks[cell] <= s->masks[cell - 1])
            return BAD_INPUT;
        s->cell_of[s->masks[cell]] = cell;
        for (int point = 0; point <= s->points; point++)
            s->first[point] += s->masks[cell] < 1 << point;
    }
    c->stage = stage;
    c->test = test;
    c->stabiliser = stabiliser;
    c->state = s;
    return OK;
}
