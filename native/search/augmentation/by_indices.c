/* One object of each class of any model, by adding one index of an axis at a time (McKay, Isomorph-
 * free exhaustive generation, 1998). The constraints must not depend on the labelling.
 *
 * The node at depth d has done d steps of structure.h. Its children have one subarray from each
 * orbit of its group, and the key is that subarray's number. A child is kept if its new index is,
 * up to automorphism, the one that a rule picks for deletion, whatever the labelling. Every
 * labelling of an object is an object too, so what propagation refutes in one labelling is refuted
 * in all.
 *
 * Arguments: the `structure`; the `model` for the store, with its `free` variables, its `lazy`
 * constraints and the literals of its `cells`; the literals of all `subarrays`,
 * and where each step's `first_cell` is among them; the `blocks` of subarrays.h; and whether the
 * subarrays of all indices are `alike`. With the values of those literals in an object as
 * `towards`, it keeps to the nodes that can lead to that one's class. */
#include <stdlib.h>

#include "digraph.h"
#include "search/augmentation/structure.h"
#include "search/augmentation/subarrays.h"
#include "search/search.h"

enum { SHAPES = 1 << 22 };

typedef struct {
    subarrays subarrays;
    bool expanded;
    store_mark values; /* The store and the structure are stacks, and this is the node's part. */
    int tuples;
} axis_node;

typedef struct {
    structure structure;
    store store;
    lazy_set lazy;
    completion free_variables;
    const arguments *model;
    int_array cells;
    bool alike;
    axis_node *node;
    int32_t *image;      /* by point */
    uint8_t *on_the_way; /* or NULL; by the shape of a structure */
} axis_search;

static void add_step(structure *s, int step, const word *subarray) {
    for (int tuple = s->first_tuple[step]; tuple < s->first_tuple[step + 1]; tuple++) {
        s->present[s->count] = tuple;
        s->count += s->place[tuple] < 0 || set_has(subarray, s->place[tuple]);
    }
    s->points = point_of(s, step);
}

/* The new index can be the one to go only if no other is sure to end with a lower degree. */
static int most_degree(structure *s, int step) {
    int most = INT32_MAX;
    find_degrees(s);
    for (int end = s->first_tuple[step] * s->arity; end < s->first_tuple[step + 1] * s->arity;
         end++)
        if (s->ends[end] >= 0 && s->ends[end] < s->points)
            s->degree[s->ends[end]]++;
    for (int index = 0; index < step - 1; index++)
        most = min_int(most, s->degree[point_of(s, index)]);
    return most;
}

/* How the automorphisms of the structure move the next subarray. */
static bool find_moves(axis_search *t, subarrays *next, int step, watch *timer) {
    structure *s = &t->structure;
    int count = s->count;
    if (!step) /* Even with no cell, the values in the base are tied to their lines. */
        add_step(s, 0, (word[MAX_SUBARRAY / 64]){0});
    bool is_found = !s->points || find_group(s, timer);
    s->count = count;
    if (!is_found)
        return false;
    const int_list *found = &s->canonical.generators;
    for (size_t at = 0; s->points && at < found->size; at += 1 + 2 * (size_t)found->at[at]) {
        make_singletons(t->image, point_of(s, step));
        for (const int32_t *pair = found->at + at + 1; pair <= found->at + at + 2 * found->at[at];
             pair += 2)
            if (pair[0] < s->points)
                t->image[pair[0]] = pair[1];
        size_t start = next->moves.size;
        for (int place = 0; place < next->size; place++)
            list_push(&next->moves, place);
        if (next->moves.failed)
            return false;
        for (int tuple = s->first_tuple[step]; tuple < s->first_tuple[step + 1]; tuple++) {
            int image = structure_image(s, tuple, t->image);
            assert(image >= s->first_tuple[step] && image < s->first_tuple[step + 1]);
            if (s->place[tuple] >= 0 && image >= 0)
                next->moves.at[start + (size_t)s->place[tuple]] = s->place[image];
        }
        timer->budget -= 15 * next->size;
    }
    return true;
}

static bool expand(axis_search *t, int step, watch *timer) {
    subarrays *next = &t->node[step].subarrays;
    const subarrays *earlier = t->alike && step > 1 ? &t->node[step - 1].subarrays : NULL;
    return list_subarrays(next, &t->store, earlier, most_degree(&t->structure, step), timer) &&
           ((next->is_listed && next->all.count < 2) || find_moves(t, next, step, timer)) &&
           keep_orbit_leaders(next, timer);
}

/* Gives the subarray's values to the store, and tests all that propagation does not. */
static outcome fits_model(axis_search *t, const subarrays *own, const word *subarray, bool is_whole,
                          watch *timer) {
    store *s = &t->store;
    int64_t work = s->work;
    bool fits = true;
    for (int place = 0; fits && place < own->size; place++)
        fits = require(s, literal_of(own->cells.at[place]) ^ !set_has(subarray, place));
    fits = fits && propagate(s);
    timer->budget -= s->work - work;
    if (!fits || s->failed)
        return s->failed ? INTERRUPTED : FAILS;
    outcome result = lazy_test(&t->lazy, is_whole, ALWAYS_TEST, timer);
    return result == HOLDS && is_whole ? complete(s, &t->free_variables, timer) : result;
}

static child_kind child(search *owner, int step, uint64_t *key, watch *timer) {
    axis_search *t = owner->state;
    structure *s = &t->structure;
    axis_node *node = &t->node[step];
    if (t->store.empty)
        return NO_CHILD;
    undo_to(&t->store, node->values);
    s->count = node->tuples;
    s->points = point_of(s, max_int(step - 1, 0));
    const word *subarray;
    if (!(node->expanded = node->expanded || expand(t, step, timer)) ||
        !find_subarray(&node->subarrays, *key, &subarray, &t->store, t->model, timer))
        return HALTED;
    if (!subarray)
        return NO_CHILD;
    add_step(s, step, subarray);
    if (t->on_the_way && !t->on_the_way[structure_shape(s, timer) % SHAPES])
        return EMPTY;
    word own = bit(step - 1),
         tied = step ? likeliest_to_go(s, all_vertices(step), own, timer) : own;
    bool is_whole = step + 1 == s->steps;
    outcome result =
        tied & own ? fits_model(t, &node->subarrays, subarray, is_whole, timer) : FAILS;
    if (result == HOLDS && tied != own && !owner->seeking)
        result = is_first_to_go(s, step - 1, tied, timer);
    if (result != HOLDS)
        return result == FAILS ? EMPTY : HALTED;
    node[1].expanded = false;
    node[1].values = mark_of(&t->store);
    node[1].tuples = s->count;
    return is_whole ? OBJECT : INNER;
}

static uint64_t key_count(const search *owner, int step) {
    const axis_node *node = &((const axis_search *)owner->state)->node[step];
    return node->expanded && node->subarrays.is_listed ? node->subarrays.page.count : 0;
}

static void write_cells(const search *owner, int depth, uint8_t *cells) {
    const axis_search *t = owner->state;
    (void)depth;
    for (size_t cell = 0; cell < t->cells.size; cell++)
        cells[cell] = t->store.value[literal_of(t->cells.at[cell])];
}

static void keep_indices(structure *s, const int32_t *whole, int count, word indices) {
    s->count = 0;
    for (int t = 0; t < count; t++) {
        bool stays = true;
        for (int end = whole[t] * s->arity; end < (whole[t] + 1) * s->arity; end++)
            stays &=
                s->ends[end] < s->base || indices & bit((s->ends[end] - s->base) / s->per_index);
        s->present[s->count] = whole[t];
        s->count += stays;
    }
}

/* Marks all that is left of an object as one likely index after another is deleted. What has the
 * shape of something earlier is taken to have the same ancestors. */
static void mark_ancestors(axis_search *t, const int32_t *whole, int count, word indices,
                           watch *timer) {
    structure *s = &t->structure;
    keep_indices(s, whole, count, indices);
    word shape = structure_shape(s, timer);
    uint8_t *visited = &t->on_the_way[SHAPES + mix(shape + (word)popcount(indices)) % SHAPES];
    if (*visited)
        return;
    *visited = t->on_the_way[shape % SHAPES] = 1;
    FOR_EACH(index, indices ? likeliest_to_go(s, indices, indices, timer) : 0)
    mark_ancestors(t, whole, count, indices ^ bit((int)index), timer);
}

static status aim(axis_search *t, int_array values, const int32_t *first_cell, pool *memory) {
    structure *s = &t->structure;
    t->on_the_way = POOL_NEW(memory, uint8_t, 2 * SHAPES);
    int32_t *whole = POOL_NEW(memory, int32_t, s->first_tuple[s->steps]);
    if (memory->failed || values.size != (size_t)first_cell[s->steps])
        return memory->failed ? NO_MEMORY : BAD_INPUT;
    for (int step = 0; step < s->steps; step++) {
        word subarray[MAX_SUBARRAY / 64] = {0};
        for (int place = 0; place < t->node[step].subarrays.size; place++)
            subarray[place / 64] |= values.at[first_cell[step] + place] ? bit(place) : 0;
        add_step(s, step, subarray);
    }
    memcpy(whole, s->present, (size_t)s->count * sizeof *whole);
    mark_ancestors(t, whole, s->count, all_vertices(s->steps - 1), &(watch){0});
    return OK;
}

static status prepare_step(axis_search *t, int step, int_array cells, int blocks, pool *memory) {
    const structure *s = &t->structure;
    subarrays *own = &t->node[step].subarrays;
    if (cells.size > MAX_SUBARRAY || cells.size % (size_t)blocks ||
        (t->alike && step > 1 && (int)cells.size != t->node[1].subarrays.size))
        return BAD_INPUT;
    *own = (subarrays){(int)cells.size, words_for((int)cells.size), cells,
                       POOL_NEW(memory, int32_t, cells.size), .blocks = blocks};
    for (int tuple = s->first_tuple[step]; tuple < s->first_tuple[step + 1]; tuple++) {
        if (s->place[tuple] >= own->size || memory->failed)
            return memory->failed ? NO_MEMORY : BAD_INPUT;
        for (int i = 0; step && s->place[tuple] >= 0 && i < s->arity; i++)
            own->weight[s->place[tuple]] += s->ends[tuple * s->arity + i] == point_of(s, step - 1);
    }
    return OK;
}

static void release(search *owner) {
    axis_search *t = owner->state;
    for (int step = 0; t->node && step < t->structure.steps; step++)
        free_subarrays(&t->node[step].subarrays);
    free(t->structure.canonical.generators.at);
    lazy_free(&t->lazy);
    store_free(&t->store);
}

status VARIANT(make_augmented_axis)(search *owner, arguments *input) {
    pool *memory = &owner->memory;
    axis_search *t = owner->state = POOL_NEW(memory, axis_search, 1);
    arguments *model = parts_in(input, "model"), *shape = parts_in(input, "structure");
    if (!t || input->faulty)
        return t ? BAD_INPUT : NO_MEMORY;
    owner->release = release;
    status result = structure_open(&t->structure, shape, memory);
    if (result != OK || (result = store_load(&t->store, model)) != OK)
        return result;
    int steps = t->structure.steps, variables = t->store.variables;
    int blocks = number_in(input, "blocks", 1, MAX_SUBARRAY), never = t->store.never / 2;
    int_array all = array_in(input, "subarrays", ANY_VALUE),
              free_ones = array_in(input, "free", 1, variables);
    int_array first = array_in(input, "first_cell", 0, (int64_t)all.size);
    t->model = model;
    t->alike = flag_in(input, "alike");
    t->cells = array_in(input, "cells", ANY_VALUE);
    if (input->faulty || first.size != (size_t)steps + 1 || !are_literals(all, variables) ||
        !are_literals(t->cells, variables))
        return BAD_INPUT;
    t->node = POOL_NEW(memory, axis_node, steps + 1);
    t->image = POOL_NEW(memory, int32_t, point_of(&t->structure, steps));
    completion_init(&t->free_variables, (int)free_ones.size, memory);
    if (memory->failed)
        return NO_MEMORY;
    for (int i = 0; i < t->free_variables.count; i++)
        t->free_variables.free[i] = literal_of(free_ones.at[i]);
    for (int step = 0; step < steps && result == OK; step++) {
        int_array cells = {all.at + first.at[step], (size_t)(first.at[step + 1] - first.at[step])};
        result = prepare_step(t, step, cells, step ? blocks : 1, memory);
    }
    if (result == OK && has_argument(input, "towards"))
        result = aim(t, array_in(input, "towards", 0, 1), first.at, memory);
    t->node[0].values = mark_of(&t->store);
    owner->cells = (int)t->cells.size;
    owner->max_depth = steps;
    owner->child = child;
    owner->key_count = key_count;
    owner->write = write_cells;
    return result == OK ? lazy_open(&t->lazy, input, t->store.value, variables, never) : result;
}
