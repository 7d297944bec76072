#include "search/augmentation/structure.h"

#include "digraph.h"

enum { MOST_ADJACENT = 256 }; /* points, for the count of common neighbours */

static inline const int32_t *ends_of(const structure *s, int tuple) {
    return s->ends + (size_t)tuple * (size_t)s->arity;
}

static inline int role_of(const structure *s, int position) { return s->ordered ? position : 0; }

static word tuple_hash(const structure *s, int tuple, const int32_t *image) {
    const int32_t *ends = ends_of(s, tuple);
    word hash = mix(~(word)s->label[tuple]);
    for (int i = 0; i < s->arity && ends[i] >= 0; i++)
        hash += mix(mix((word)role_of(s, i) << 32 | (word)(image ? image[ends[i]] : ends[i])));
    return hash;
}

/* The slot of the tuple with this hash, or else an empty one. No two tuples have the same hash. */
static int32_t *slot_of(const structure *s, word hash) {
    size_t i = hash >> 24;
    while (s->by_hash[i &= s->slots - 1] && tuple_hash(s, s->by_hash[i] - 1, NULL) != hash)
        i++;
    return &s->by_hash[i];
}

int structure_image(const structure *s, int tuple, const int32_t *image) {
    return *slot_of(s, tuple_hash(s, tuple, image)) - 1;
}

void find_degrees(structure *s) {
    memset(s->degree, 0, (size_t)s->points * sizeof *s->degree);
    for (int t = 0; t < s->count; t++) {
        const int32_t *ends = ends_of(s, s->present[t]);
        for (int i = 0; i < s->arity && ends[i] >= 0; i++)
            s->degree[ends[i]]++;
    }
}

/* Mixes what each point has gathered into its colour, and returns whether that split a class. */
static bool recolour(structure *s) {
    size_t slots = 4;
    while (slots < 2 * (size_t)s->points)
        slots *= 2;
    memset(s->distinct, 0, slots * sizeof *s->distinct);
    int before = s->classes;
    s->classes = 0;
    for (int point = 0; point < s->points; point++) {
        word colour = s->colour[point] = mix(s->colour[point] + s->gathered[point]) | 1;
        size_t i = colour >> 40;
        while (s->distinct[i &= slots - 1] && s->distinct[i] != colour)
            i++;
        s->classes += !s->distinct[i];
        s->distinct[i] = colour;
        s->gathered[point] = 0;
    }
    return s->classes > before;
}

static void colour_by_degrees(structure *s) {
    for (int point = 0; point < s->points; point++)
        s->colour[point] = (word)s->kind[point] << 32 | (word)s->degree[point];
    s->classes = 0;
    recolour(s);
}

static inline __attribute__((always_inline)) void gather_tuples(structure *s, int arity) {
    const word *restrict colour = s->colour, step = s->ordered ? 2 : 0;
    word *restrict gathered = s->gathered;
    for (int t = 0; t < s->count; t++) {
        const int32_t *ends = s->ends + (size_t)s->present[t] * (size_t)arity;
        word hash = (word)s->label[s->present[t]];
        for (int i = 0; i < arity && ends[i] >= 0; i++)
            hash += colour[ends[i]] * (1 + step * (word)i);
        hash = (hash ^ hash >> 31) * 0x9e3779b97f4a7c15;
        for (int i = 0; i < arity && ends[i] >= 0; i++)
            gathered[ends[i]] += (hash ^ hash >> 29) * (1 + step * (word)i);
    }
}

/* One round of refinement, in which each point sees the colours in its tuples. */
static bool spread(structure *s, watch *timer) {
    if (s->arity == 2)
        gather_tuples(s, 2);
    else
        gather_tuples(s, s->arity);
    timer->budget -= s->count * s->arity + 4 * s->points;
    return recolour(s);
}

static inline __attribute__((always_inline)) int gather_common(structure *s, int words) {
    word *adjacent = s->adjacent;
    int work = 0;
    set_clear(adjacent, words * s->points);
    for (int t = 0; t < s->count; t++) {
        const int32_t *ends = ends_of(s, s->present[t]);
        if (ends[1] >= 0 && s->place[s->present[t]] >= 0) {
            set_add(adjacent + words * ends[0], ends[1]);
            set_add(adjacent + words * ends[1], ends[0]);
        }
    }
    for (int point = s->base; point < s->points; point++) {
        const word *near[MOST_ADJACENT];
        word total = 0;
        int count = 0;
        for (int w = 0; w < words; w++)
            FOR_EACH(other, adjacent[words * point + w])
        near[count++] = adjacent + words * (64 * w + (int)other);
        for (int a = 1; a < count; a++)
            for (int b = 0; b < a; b++)
                total += bit(4 * meet_size(near[a], near[b], words)) | 1;
        s->gathered[point] = total;
        work += count * count * words / 2;
    }
    return work + 2 * s->count;
}

/* In a balanced structure refinement learns nothing. So each point of the augmented axis counts how
 * many neighbours each two of its neighbours have in common. */
static bool count_common_neighbours(structure *s, watch *timer) {
    if (s->arity != 2 || s->points > MOST_ADJACENT)
        return false;
    timer->budget -= s->points <= 64 ? gather_common(s, 1) : gather_common(s, words_for(s->points));
    return recolour(s);
}

static word with_largest_colour(const structure *s, word indices) {
    word largest = 0, found = 0;
    FOR_EACH(index, indices) {
        word colour = s->colour[point_of(s, (int)index)];
        found = colour > largest ? 0 : found;
        largest = colour > largest ? colour : largest;
        found |= (word)(colour == largest) << index;
    }
    return found;
}

word likeliest_to_go(structure *s, word indices, word wanted, watch *timer) {
    int least = INT32_MAX;
    find_degrees(s);
    timer->budget -= s->count * s->arity + 20;
    FOR_EACH(index, indices)
    least = min_int(least, s->degree[point_of(s, (int)index)]);
    FOR_EACH(index, indices)
    indices ^= (word)(s->degree[point_of(s, (int)index)] > least) << index;
    if (!(indices & wanted) || popcount(indices) == 1)
        return indices;
    colour_by_degrees(s);
    for (bool splits = true, counted = false; indices & wanted && popcount(indices) > 1;) {
        if (!splits && (counted || !(counted = count_common_neighbours(s, timer))))
            break;
        splits = spread(s, timer);
        indices = with_largest_colour(s, indices);
    }
    return indices;
}

/* Each tuple becomes a vertex, whose arc to a point is labelled by the roles that the point has. */
static bool search_orders(structure *s, watch *timer) {
    int32_t *first = s->first_arc, *head = s->head, *label = s->arc_label;
    int arcs = 0, vertices = s->points + s->count;
    for (int point = 0; point < s->points; point++) {
        s->vertex_colour[point] =
            (int32_t)(s->colour[point] >> 45) * MAX_STRUCTURE_COLOURS + s->kind[point];
        s->degree[point] = 0;
    }
    int half = s->count * s->arity;
    for (int t = 0; t < s->count; t++) {
        const int32_t *ends = ends_of(s, s->present[t]);
        int own = first[s->points + t] = half + arcs;
        s->vertex_colour[s->points + t] = s->label[s->present[t]];
        for (int i = 0; i < s->arity && ends[i] >= 0; i++) {
            int arc = own;
            while (arc < half + arcs && head[arc] != ends[i])
                arc++;
            if (arc == half + arcs) {
                s->degree[head[arc] = ends[i]]++;
                label[arc] = 0;
                arcs++;
            }
            label[arc] |= 1 << role_of(s, i);
        }
    }
    first[vertices] = half + arcs;
    for (int point = s->points - 1, end = half; point >= 0; end -= s->degree[point--])
        first[point] = end;
    for (int vertex = s->points; vertex < vertices; vertex++)
        for (int arc = first[vertex]; arc < first[vertex + 1]; arc++) {
            head[--first[head[arc]]] = vertex;
            label[first[head[arc]]] = label[arc];
        }
    s->canonical.tree.graph = (labelled_graph){vertices, first, head, label};
    s->canonical.tree.colours = s->vertex_colour;
    return order_search_run(&s->canonical, timer);
}

outcome is_first_to_go(structure *s, int index, word tied, watch *timer) {
    if (!search_orders(s, timer))
        return INTERRUPTED;
    group_search *tree = &s->canonical.tree;
    for (const int32_t *vertex = tree->first_leaf;; vertex++) {
        int offset = *vertex - s->base;
        if (offset >= 0 && *vertex < s->points && offset % s->per_index == 0 &&
            tied & bit(offset / s->per_index))
            return leader_of(tree->orbit, *vertex) == leader_of(tree->orbit, point_of(s, index));
    }
}

static void refine_fully(structure *s, watch *timer) {
    find_degrees(s);
    colour_by_degrees(s);
    for (int pass = 0; pass < 2 && (!pass || count_common_neighbours(s, timer)); pass++)
        while (spread(s, timer) && s->classes < s->points)
            continue;
}

bool find_group(structure *s, watch *timer) {
    refine_fully(s, timer);
    s->canonical.generators.size = 0;
    return s->classes == s->points || search_orders(s, timer);
}

word structure_shape(structure *s, watch *timer) {
    word shape = 0;
    find_degrees(s);
    colour_by_degrees(s);
    count_common_neighbours(s, timer);
    for (int round = 0; round < 3; round++)
        spread(s, timer);
    for (int point = 0; point < s->points; point++)
        shape += s->degree[point] ? s->colour[point] : 0;
    return mix(shape);
}

/* Whether each step has its tuples, and those have no point of a later step. */
static bool is_in_steps(const structure *s, int tuples) {
    bool fits = s->first_tuple[0] == 0 && s->first_tuple[s->steps] == tuples;
    for (int step = 0; fits && step < s->steps; step++) {
        int first = s->first_tuple[step], count = s->first_tuple[step + 1] - first;
        fits = count >= 0 && all_within((int_array){ends_of(s, first), (size_t)(count * s->arity)},
                                        -1, point_of(s, step) - 1);
    }
    return fits;
}

status structure_open(structure *s, arguments *input, pool *memory) {
    s->base = number_in(input, "base", 0, 1 << 14);
    s->per_index = number_in(input, "per_index", 1, 1 << 8);
    s->arity = number_in(input, "arity", 1, 30);
    s->ordered = flag_in(input, "ordered");
    int_array kind = array_in(input, "kind", 0, MAX_STRUCTURE_COLOURS - 1);
    int_array label = array_in(input, "label", 0, MAX_STRUCTURE_COLOURS - 1);
    int_array ends = array_in(input, "ends", ANY_VALUE);
    int_array place = array_in(input, "place", -1, MAX_SUBARRAY - 1);
    int_array first_tuple = array_in(input, "first_tuple", 0, (int64_t)label.size);
    s->steps = (int)first_tuple.size - 1;
    s->kind = kind.at, s->label = label.at, s->ends = ends.at, s->place = place.at;
    s->first_tuple = first_tuple.at;
    int tuples = (int)label.size, points = (int)kind.size;
    if (input->faulty || s->steps < 2 || s->steps > 65 || points != point_of(s, s->steps - 1) ||
        label.size > 1 << 22 || place.size != label.size ||
        ends.size != label.size * (size_t)s->arity || !is_in_steps(s, tuples))
        return BAD_INPUT;
    for (s->slots = 4; s->slots < 2 * label.size;)
        s->slots *= 2;
    s->by_hash = POOL_NEW(memory, int32_t, s->slots);
    s->present = POOL_NEW(memory, int32_t, tuples);
    s->colour = POOL_NEW(memory, word, points);
    s->gathered = POOL_NEW(memory, word, points);
    s->distinct = POOL_NEW(memory, word, 4 * points + 4);
    s->adjacent = POOL_NEW(memory, word, MOST_ADJACENT * words_for(MOST_ADJACENT));
    s->degree = POOL_NEW(memory, int32_t, points);
    s->first_arc = POOL_NEW(memory, int32_t, points + tuples + 1);
    s->vertex_colour = POOL_NEW(memory, int32_t, points + tuples);
    s->head = POOL_NEW(memory, int32_t, 2 * ends.size);
    s->arc_label = POOL_NEW(memory, int32_t, 2 * ends.size);
    if (memory->failed)
        return NO_MEMORY;
    for (int tuple = 0; tuple < tuples; tuple++) {
        int32_t *slot = slot_of(s, tuple_hash(s, tuple, NULL));
        if (*slot)
            return BAD_INPUT;
        *slot = tuple + 1;
    }
    given_graph empty = {.first = {s->first_arc, 1}};
    return order_search_open(&s->canonical, empty, points + tuples, memory);
}
