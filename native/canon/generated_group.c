/* The canonicity test of any group that is given by generators, after Linton (Finding the smallest
 * image of a set, 2004).
 *
 * Arguments: the `generators`, each of `degree` points, of which the first are the `cells` and the
 * others only tell elements apart; and `factors`, whose product is the order, if that is known.
 *
 * The items are the vector's ones, m0 < m1 < ... At depth d, an element has taken d of them to m0
 * to m(d-1), and what is still free is the stabiliser of those places. A further one ties if that
 * stabiliser can take it to m(d), and is larger if it can take it anywhere earlier. A partial
 * vector is judged by the ones in its complete prefix. */
#include <math.h>

#include "bits.h"
#include "canon/chain.h"
#include "canon/tie_walk.h"
#include "canon/unordered_start.h"
#include "variant.h"

enum { SHORT_CUT_EFFORT = 20 * 1000 * 1000 };

typedef struct {
    tie_walk walk;
    int_array generators;
    double log_order;
    chain_builder builder;

    uint16_t *ones;
    int count;
    bool passed;        /* whether those ones are known to be canonical */
    stabilisers fixing; /* of each of the first ones */
    unordered_start start;
    uint16_t *images; /* for each depth, where the ones have gone */

    int32_t *witness;
    uint8_t *canonical;
    uint32_t *factors;
} generated_group;

static int find_ties(tie_walk *walk, int depth, uint16_t *restrict ties) {
    const generated_group *g = (generated_group *)walk;
    const uint16_t *least = g->fixing.group[depth]->least, *image = g->images + depth * walk->count;
    int count = 0, own = g->ones[depth], best = own, leader = 0;
    for (int place = depth; place < walk->count; place++) {
        int item = walk->order[place], reach = least[image[item]];
        ties[count] = (uint16_t)item;
        count += reach == own;
        if (reach < best) {
            best = reach;
            leader = item;
        }
    }
    return best < own ? larger_item(leader) : count;
}

static void place_one(tie_walk *walk, int depth, int item) {
    const generated_group *g = (generated_group *)walk;
    uint16_t *from = g->images + depth * walk->count, *to = from + walk->count;
    memcpy(to, from, (size_t)walk->count * sizeof *to);
    move_to_root(g->fixing.group[depth]->step, from[item], to, walk->count);
}

/* Reads the ones of the first `length` cells, keeping the stabilisers that they share with the
 * last. */
static void load(generated_group *g, const uint8_t *cells, int length) {
    int count = 0, shared = g->count;
    for (int cell = 0; cell < length; cell++) {
        if (!cells[cell])
            continue;
        if (count >= g->count || g->ones[count] != cell) {
            shared = min_int(shared, count);
            g->passed = false;
        }
        g->ones[count++] = (uint16_t)cell;
    }
    g->fixing.ready = min_int(g->fixing.ready, min_int(shared, count) + 1);
    g->start.groups.ready = min_int(g->start.groups.ready, g->fixing.ready);
    g->start.count = g->count = count;
}

static bool prepare(generated_group *g, watch *timer) {
    stabilisers *fixing = &g->fixing;
    g->builder.timer = g->start.timer = timer;
    if (!fixing->ready && !chain_generate(&g->builder, fixing->chains, g->generators, g->log_order))
        return false;
    fixing->group[0] = fixing->chains;
    fixing->ready = max_int(fixing->ready, 1);
    memcpy(g->images, g->ones, (size_t)g->count * sizeof *g->ones);
    return fix_points(&g->builder, fixing, g->ones, g->count);
}

/* The witness takes the image that was `chosen` at each depth to the least point of its orbit. */
static verdict beaten(canon *c, const stabilisers *groups, int last) {
    generated_group *g = c->state;
    uint16_t *moved = g->builder.element;
    for (int cell = 0; cell < c->cells; cell++)
        moved[cell] = (uint16_t)cell;
    for (int depth = 0; depth <= last; depth++)
        move_to_root(groups->group[depth]->step, g->start.chosen[depth], moved, c->cells);
    for (int cell = 0; cell < c->cells; cell++)
        g->witness[moved[cell]] = cell;
    c->witness = g->witness;
    return BEATEN;
}

static verdict walk_ones(canon *c, walk_goal goal, watch *timer) {
    generated_group *g = c->state;
    verdict result = tie_walk_run(&g->walk, g->count, 4 * g->count + 20, goal, timer);
    if (result != BEATEN)
        return result;
    for (int depth = 0; depth <= g->walk.better_at; depth++)
        g->start.chosen[depth] = g->images[depth * g->count + g->walk.better[depth]];
    return beaten(c, &g->fixing, g->walk.better_at);
}

static verdict test(canon *c, const uint8_t *cells, watch *timer) {
    generated_group *g = c->state;
    const uint8_t *unset = memchr(cells, UNSET, (size_t)c->cells);
    load(g, cells, unset ? (int)(unset - cells) : c->cells);
    if (g->passed && unset)
        return CANONICAL;
    if (!prepare(g, timer) || !prepare_start(&g->start, &g->builder, &g->fixing))
        return UNDECIDED;
    g->start.effort = SHORT_CUT_EFFORT;
    start_finding found = g->start.length ? walk_sets(&g->start, 0, 0, true) : TOO_LONG;
    verdict result = found == LARGER_ONES ? beaten(c, &g->start.groups, g->start.larger_at)
                     : found != TOO_LONG  ? CANONICAL
                     : timer->stopped     ? UNDECIDED
                                          : walk_ones(c, unset ? TRY_TO_BEAT : DECIDE, timer);
    g->passed = result == CANONICAL;
    return result;
}

static int stage(const canon *c, int prefix) {
    (void)c;
    return prefix;
}

/* Goes to the canonical image, whose stabiliser is as large. The walk gives the stabiliser's
 * action on the ones, and the last chain the elements that fix each of them. */
static status stabiliser(canon *c, const uint8_t *cells, watch *timer) {
    generated_group *g = c->state;
    verdict result;
    while ((result = test(c, cells, timer)) == BEATEN) {
        memset(g->canonical, 0, (size_t)c->cells);
        for (int i = 0; i < g->count; i++)
            g->canonical[g->builder.element[g->ones[i]]] = 1;
        cells = g->canonical;
    }
    if (result == UNDECIDED || (g->start.length && walk_ones(c, DECIDE, timer) == UNDECIDED))
        return why_halted(timer);
    memcpy(g->factors, g->walk.orbit_size, (size_t)g->count * sizeof *g->factors);
    c->factors = g->factors;
    c->factor_count = g->count;
    const chain_level *level = g->fixing.group[g->count]->levels;
    for (int j = 0; j < g->fixing.group[g->count]->level_count; j++, level = level->next)
        g->factors[c->factor_count++] = (uint32_t)level->orbit_size;
    return OK;
}

/* Whether each is a permutation that takes cells to cells. */
static bool are_permutations(int_array images, int cells, int degree, uint16_t *seen) {
    for (size_t i = 0; i < images.size; i++) {
        int point = (int)(i % (size_t)degree), image = images.at[i];
        if (!point)
            memset(seen, 0, (size_t)degree * sizeof *seen);
        if (seen[image]++ || (point < cells) != (image < cells))
            return false;
    }
    return true;
}

status VARIANT(make_generated_group)(canon *c, arguments *input) {
    int cells = number_in(input, "cells", 0, MAX_GROUP_CELLS);
    int degree = number_in(input, "degree", max_int(cells, 1), UINT16_MAX - 1);
    int_array generators = array_in(input, "generators", 0, degree - 1);
    int_array order = array_in(input, "factors", 1, INT32_MAX);
    if (input->faulty || !generators.size || generators.size % (size_t)degree)
        return BAD_INPUT;
    pool *memory = &c->memory;
    generated_group *g = POOL_NEW(memory, generated_group, 1);
    if (!g)
        return NO_MEMORY;
    g->walk = (tie_walk){.find_ties = find_ties, .place = place_one};
    g->generators = generators;
    g->log_order = order.size ? 0 : -1;
    for (size_t i = 0; i < order.size; i++)
        g->log_order += log(order.at[i]);
    tie_walk_init(&g->walk, cells, memory);
    chain_builder_init(&g->builder, degree, memory);
    g->ones = POOL_NEW(memory, uint16_t, cells);
    stabilisers_init(&g->fixing, cells, memory);
    stabilisers_init(&g->start.groups, cells, memory);
    g->start.ones = g->ones;
    g->start.images = g->images = POOL_NEW(memory, uint16_t, (cells + 1) * cells);
    g->start.chosen = POOL_NEW(memory, uint16_t, cells);
    g->witness = POOL_NEW(memory, int32_t, cells);
    g->canonical = POOL_NEW(memory, uint8_t, cells);
    g->factors = POOL_NEW(memory, uint32_t, cells + degree);
    if (memory->failed)
        return NO_MEMORY;
    c->cells = cells;
    c->stage = stage;
    c->test = test;
    c->stabiliser = stabiliser;
    c->state = g;
    return are_permutations(generators, cells, degree, g->builder.queue) ? OK : BAD_INPUT;
}
