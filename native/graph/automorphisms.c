/* The automorphism group of a coloured graph of any size, by individualisation and refinement.
 *
 * Arguments: the colours of the vertices, then `first`, `head` and `label` of partition.h.
 * Result: a number d, and d orbit sizes whose product is the order. Then each generator, as the
 * number of vertices that it moves, and each of those with its image.
 *
 * A first path singles out vertices until all cells are single. Its levels are left deepest first:
 * below each other choice, a search looks for one automorphism, which is checked on the arcs. */
#include "graph/partition.h"
#include "union_find.h"
#include "variant.h"

typedef struct {
    int cell, end, split_count; /* the cell that is split here, and the state before that */
    word trace;
    int vertex; /* singled out, on the current path */
} path_level;

typedef struct {
    labelled_graph graph;
    const int32_t *colours;
    partition partition;
    path_level *level;
    int depth;
    int32_t *first_leaf, *image, *orbit, *local_orbit, *label_at;
    bool *on_path;
    int_list *result;
    watch *timer;
} group_search;

static int least_above(const partition *p, const path_level *level, int bound) {
    int least = INT32_MAX;
    for (int place = level->cell; place < level->end; place++)
        if (p->order[place] > bound)
            least = min_int(least, p->order[place]);
    return least;
}

/* The largest cell that the latest possible step has touched. Independent parts of the graph are
 * then settled one after another, and a failure in one is not repeated for each choice in another.
 * A part is entered by its smallest cell. */
static int target_cell(const group_search *s) {
    const partition *p = &s->partition;
    int best = 0, size = 1;
    for (int depth = s->depth - 1, split = p->split_count; depth >= 0 && size == 1; depth--)
        while (split > s->level[depth].split_count) {
            int after = p->splits[--split], sides[] = {after, p->cell[p->order[after - 1]]};
            for (int i = 0; i < 2; i++)
                if (p->end[sides[i]] - sides[i] > size)
                    best = sides[i], size = p->end[best] - best;
        }
    for (int cell = 0, found = size > 1; !found && cell < s->graph.n; cell = p->end[cell])
        if (p->end[cell] - cell > 1 && (size == 1 || p->end[cell] - cell < size))
            best = cell, size = p->end[cell] - cell;
    return best;
}

static bool follow_first_path(group_search *s) {
    partition *p = &s->partition;
    partition_by_colour(p, s->colours, s->timer);
    for (int n = s->graph.n; p->split_count + 1 < n; s->depth++) {
        int cell = target_cell(s);
        path_level *level = &s->level[s->depth];
        *level = (path_level){.cell = cell, .end = p->end[cell], .split_count = p->split_count};
        level->vertex = least_above(p, level, -1);
        level->trace = partition_single_out(p, level->vertex, s->timer);
        if (must_stop(s->timer, 2 * n))
            return false;
    }
    s->level[s->depth].split_count = p->split_count;
    memcpy(s->first_leaf, p->order, (size_t)s->graph.n * sizeof *p->order);
    return true;
}

static bool keeps_arcs(group_search *s, int vertex) {
    const labelled_graph *g = &s->graph;
    int image = s->image[vertex], first = g->first[image], stop = g->first[image + 1];
    bool kept = stop - first == g->first[vertex + 1] - g->first[vertex];
    for (int arc = first; arc < stop; arc++)
        s->label_at[g->head[arc]] = g->label[arc] + 1;
    for (int arc = g->first[vertex]; kept && arc < g->first[vertex + 1]; arc++)
        kept = s->label_at[s->image[g->head[arc]]] == g->label[arc] + 1;
    for (int arc = first; arc < stop; arc++)
        s->label_at[g->head[arc]] = 0;
    s->timer->fuel -= 4 * (stop - first);
    return kept;
}

/* Maps the first path's cells to the current ones, moving as few vertices as it can. At a leaf
 * there is no choice, and above one the guess often holds already. */
static bool guess_automorphism(group_search *s) {
    const partition *p = &s->partition;
    int n = s->graph.n;
    for (int cell = 0; cell < n; cell = p->end[cell])
        for (int place = cell; place < p->end[cell]; place++)
            s->local_orbit[s->first_leaf[place]] = cell;
    for (int place = 0, spare = 0; place < n; place++) {
        int vertex = s->first_leaf[place], cell = s->local_orbit[vertex];
        if (p->cell[vertex] == cell) {
            s->image[vertex] = vertex;
            continue;
        }
        while (s->local_orbit[p->order[spare]] == p->cell[p->order[spare]])
            spare++;
        s->image[vertex] = p->order[spare++];
    }
    for (int vertex = 0; vertex < n; vertex++)
        if (s->image[vertex] != vertex && !keeps_arcs(s, vertex))
            return false;
    return true;
}

static void record_generator(group_search *s) {
    int_list *out = s->result;
    int moved = 0;
    for (int vertex = 0; vertex < s->graph.n; vertex++)
        moved += s->image[vertex] != vertex;
    list_push(out, moved);
    for (int vertex = 0; vertex < s->graph.n; vertex++)
        if (s->image[vertex] != vertex) {
            list_push(out, vertex);
            list_push(out, s->image[vertex]);
            join_sets(s->orbit, vertex, s->image[vertex]);
        }
}

/* The next choice at a level off the first path: the least in its orbit, under the generators that
 * fix the vertices singled out above it. */
static int next_choice(group_search *s, const path_level *level) {
    const partition *p = &s->partition;
    if (level->vertex < 0)
        return least_above(p, level, -1);
    make_singletons(s->local_orbit, s->graph.n);
    const int32_t *at = s->result->at + 1 + s->depth, *stop = s->result->at + s->result->size;
    s->timer->fuel -= 2 * (stop - at);
    for (; at < stop; at += 1 + 2 * *at) {
        int fixed = 0;
        while (fixed < *at && !s->on_path[at[1 + 2 * fixed]])
            fixed++;
        for (int i = 0; fixed == *at && i < *at; i++)
            join_sets(s->local_orbit, at[1 + 2 * i], at[2 + 2 * i]);
    }
    int least = INT32_MAX;
    for (int place = level->cell; place < level->end; place++) {
        int vertex = p->order[place];
        if (vertex > level->vertex && leader_of(s->local_orbit, vertex) == vertex)
            least = min_int(least, vertex);
    }
    return least;
}

/* Looks for an automorphism that takes the first path's vertex at level `top` to another. The
 * levels below `top` are free to use. */
static void search_below(group_search *s, int top, int vertex) {
    partition *p = &s->partition;
    int depth = top;
    bool found = false;
    for (;;) {
        path_level *level = &s->level[depth];
        if (vertex != INT32_MAX) {
            s->on_path[level->vertex = vertex] = true;
            bool alike = partition_single_out(p, vertex, s->timer) == level->trace &&
                         p->split_count == level[1].split_count;
            found = alike && guess_automorphism(s);
            if (alike && !found && depth + 1 < s->depth &&
                p->cell[p->order[level[1].cell]] == level[1].cell &&
                p->end[level[1].cell] == level[1].end) {
                s->level[++depth].vertex = -1;
                vertex = next_choice(s, level + 1);
                continue;
            }
        } else {
            level = &s->level[--depth];
        }
        s->on_path[level->vertex] = false;
        partition_undo(p, level->split_count);
        bool leaving = must_stop(s->timer, 6 * s->graph.n) || found;
        if (depth == top)
            break;
        vertex = leaving ? INT32_MAX : next_choice(s, level);
    }
    if (found)
        record_generator(s);
}

static status find_group(group_search *s, int32_t *members) {
    if (!follow_first_path(s))
        return STOPPED;
    for (int i = 0; i <= s->depth; i++)
        list_push(s->result, s->depth);
    make_singletons(s->orbit, s->graph.n);
    for (int depth = s->depth - 1; depth >= 0 && !s->result->failed; depth--) {
        const path_level *level = &s->level[depth];
        int own = level->vertex, size = level->end - level->cell, orbit_size = 0;
        partition_undo(&s->partition, level->split_count);
        memcpy(members, s->partition.order + level->cell, (size_t)size * sizeof *members);
        for (int i = 0; i < size && !s->timer->stopped && !s->result->failed; i++)
            if (members[i] != own && leader_of(s->orbit, members[i]) == members[i])
                search_below(s, depth, members[i]);
        for (int i = 0; i < size; i++)
            orbit_size += leader_of(s->orbit, members[i]) == own;
        if (must_stop(s->timer, 4 * size))
            return STOPPED;
        s->result->at[1 + depth] = orbit_size;
    }
    return OK;
}

status VARIANT(find_graph_automorphisms)(arguments input, int_list *result, pool *memory,
                                         watch *timer) {
    if (input.count != 4)
        return BAD_INPUT;
    int_array first = input.array[1], head = input.array[2], label = input.array[3];
    int n = (int)input.array[0].size;
    if (first.size != (size_t)n + 1 || head.size != label.size || !all_within(head, 0, n - 1) ||
        !all_within(first, 0, (int64_t)head.size) || !all_within(label, 0, INT32_MAX - 1))
        return BAD_INPUT;
    group_search s = {.graph = {n, first.at, head.at, label.at},
                      .colours = input.array[0].at,
                      .result = result,
                      .timer = timer};
    partition_init(&s.partition, &s.graph, memory);
    int32_t *members;
    int32_t **lists[] = {&s.first_leaf, &s.image, &s.orbit, &s.local_orbit, &s.label_at, &members};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        *lists[i] = POOL_NEW(memory, int32_t, n);
    s.level = POOL_NEW(memory, path_level, n + 1);
    s.on_path = POOL_NEW(memory, bool, n);
    return memory->failed ? NO_MEMORY : find_group(&s, members);
}
