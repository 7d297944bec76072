#include "orbits/block_orbits.h"

#include <stdlib.h>

/* For each number from 1 on, the fixed blocks that have at least so many of some points. */
typedef struct {
    word at_least[MOST_MEETS][POINT_WORDS];
} meet_counts;

/* The search for the blocks that have one stabiliser. */
typedef struct stabilised {
    block_orbits *owner;
    int order, orbit_count;
    int first[MAX_ROWS + 1], points[MAX_ROWS]; /* of each orbit of the stabiliser */
    bool reaches[MAX_ROWS + 1][MAX_ROWS + 1]; /* whether the orbits from one on can sum to a size */
    int least[MAX_ROWS];                      /* of a point's orbit under the normaliser */
    int first_toward[MAX_ROWS + 1];           /* by point: the elements that take it there */
    const int32_t **toward;
    int32_t *most;                     /* by class: how many of its sets a block may hold */
    int chosen[MAX_ROWS];              /* the least point of each orbit in the block */
    meet_counts meets[MAX_ROWS + 1];   /* of the block, by its number of orbits */
    meet_counts to_come[MAX_ROWS + 1]; /* of the orbits from one on */
} stabilised;

/* Returns whether some fixed block now has too many. */
static inline bool add_meets(const block_orbits *o, meet_counts *m, int point) {
    word over = 0;
    for (int w = 0; w < POINT_WORDS; w++) {
        over |= m->at_least[o->lam - 1][w] & o->through[point][w];
        for (int i = o->lam - 1; i >= 0; i--)
            m->at_least[i][w] |= o->through[point][w] & (i ? m->at_least[i - 1][w] : ~(word)0);
    }
    return over;
}

static inline bool can_meet_all(const block_orbits *o, const meet_counts *a, const meet_counts *b) {
    for (int w = 0; w < POINT_WORDS; w++) {
        word enough = a->at_least[o->lam - 1][w] | b->at_least[o->lam - 1][w];
        for (int i = 0; i < o->lam - 1; i++)
            enough |= a->at_least[i][w] & b->at_least[o->lam - 2 - i][w];
        if (enough != o->fixed[w])
            return false;
    }
    return true;
}

/* Counts the sets of `more` further points before `stop`, and says whether some class is too full.
 */
static inline bool count_sets(stabilised *s, int more, int stop, int index, int change) {
    block_orbits *o = s->owner;
    const int32_t *class_of = o->class_of + (index *= o->group.v);
    bool over = false;
    for (int i = more - 1; i < stop; i++)
        if (more > 1) {
            over |= count_sets(s, more - 1, i, index + o->block[i], change);
        } else {
            int class = class_of[o->block[i]];
            over |= (o->met[class] += change) > s->most[class];
        }
    return over;
}

static inline void map_block(const block_orbits *o, const int32_t *move, int size, word *image) {
    set_clear(image, POINT_WORDS);
    for (int i = 0; i < size; i++)
        set_add(image, move[o->block[i]]);
}

static bool is_least(const stabilised *s, int depth, int size) {
    for (int i = 0; i < depth; i++) {
        int point = s->chosen[i];
        for (int j = s->first_toward[point];
             s->least[point] == s->chosen[0] && j < s->first_toward[point + 1]; j++) {
            word image[POINT_WORDS];
            map_block(s->owner, s->toward[j], size, image);
            s->owner->budget.left -= size;
            if (set_greater(image, s->owner->members, POINT_WORDS))
                return false;
        }
    }
    return true;
}

/* It is 0 if the block meets an image in the wrong number of points. */
static int stabiliser_order(const block_orbits *o) {
    int order = 0;
    for (int a = 0; a < o->group.order; a++) {
        int kept = 0;
        for (int i = 0; i < o->k && (o->meets || kept == i); i++)
            kept += set_has(o->members, o->group.images[a * o->group.v + o->block[i]]);
        if (o->meets && kept != o->k && kept != o->lam)
            return 0;
        order += kept == o->k;
    }
    return order;
}

static bool extend(stabilised *s, int depth, int size, int from) {
    block_orbits *o = s->owner;
    if (o->meets &&
        !can_meet_all(o, &s->meets[depth], &s->to_come[size < o->k ? from : s->orbit_count]))
        return true;
    if (size == o->k)
        return afford(&o->budget, 3 * o->group.order) &&
               (stabiliser_order(o) != s->order || o->take(o, o->group.order / s->order));
    bool goes_on = true;
    for (int orbit = from; goes_on && s->reaches[orbit][o->k - size]; orbit++) {
        const int *points = s->points + s->first[orbit];
        int end = size + s->first[orbit + 1] - s->first[orbit], filled = size;
        s->chosen[depth] = *points;
        if (end > o->k || !s->reaches[orbit + 1][o->k - end])
            continue;
        if (o->random ? (int)((o->random = mix(o->random) | 1) >> 32 & 0xffff) *
                                (o->group.v - s->first[orbit]) >
                            0x18000 * (o->k - size)
                      : s->least[*points] < s->chosen[0])
            continue;
        bool over = false;
        if (o->meets) {
            if (!can_meet_all(o, &s->meets[depth], &s->to_come[orbit]))
                break;
            s->meets[depth + 1] = s->meets[depth];
            for (int i = 0; i < end - size; i++)
                over |= add_meets(o, &s->meets[depth + 1], points[i]);
        }
        for (; filled < end && !over; filled++) {
            o->members[*points >> 6] ^= bit(o->block[filled] = *points);
            over = count_sets(s, o->t - 1, filled, *points++, 1);
        }
        goes_on = afford(&o->budget, 10 + (int64_t)(filled - size) * filled * (o->t - 1) * 2) &&
                  (over || (!o->random && !is_least(s, depth + 1, end)) ||
                   extend(s, depth + 1, end, orbit + 1));
        while (filled-- > size) {
            o->members[o->block[filled] >> 6] ^= bit(o->block[filled]);
            count_sets(s, o->t - 1, filled, o->block[filled], -1);
        }
    }
    return goes_on;
}

/* `listed` is a subgroup as `list_subgroups` gives it. */
static bool visit_stabiliser(stabilised *s, const int32_t *listed) {
    block_orbits *o = s->owner;
    const small_group *g = &o->group;
    const int32_t *elements = listed + 2, *normaliser = elements + (s->order = listed[0]);
    bool seen[MAX_ROWS] = {0};
    int size = s->orbit_count = 0, moves = 0;
    for (int point = 0; point < g->v; point++) {
        s->orbit_count += !seen[point];
        for (int i = seen[point] ? s->order : 0; i < s->order; i++) {
            int image = g->images[elements[i] * g->v + point];
            if (!seen[image])
                seen[s->points[size++] = image] = true;
        }
        s->first[s->orbit_count] = size;
        s->least[point] = point;
        for (int i = 0; i < listed[1]; i++)
            s->least[point] = min_int(s->least[point], g->images[normaliser[i] * g->v + point]);
        for (int i = 0; i < listed[1]; i++)
            if (g->images[normaliser[i] * g->v + point] == s->least[point])
                s->toward[moves++] = g->images + normaliser[i] * g->v;
        s->first_toward[point + 1] = moves;
    }
    for (int orbit = s->orbit_count; orbit >= 0; orbit--)
        for (int sum = 0; sum <= o->k; sum++) {
            bool last = orbit == s->orbit_count;
            int rest = last ? -1 : sum - (s->first[orbit + 1] - s->first[orbit]);
            s->reaches[orbit][sum] =
                last ? !sum
                     : s->reaches[orbit + 1][sum] || (rest >= 0 && s->reaches[orbit + 1][rest]);
        }
    s->to_come[s->orbit_count] = s->meets[0];
    for (int orbit = s->orbit_count - 1; o->meets && orbit >= 0; orbit--) {
        s->to_come[orbit] = s->to_come[orbit + 1];
        for (int i = s->first[orbit]; i < s->first[orbit + 1]; i++)
            add_meets(o, &s->to_come[orbit], s->points[i]);
    }
    for (int class = 0; class < o->class_count; class ++)
        s->most[class] =
            (int32_t)((int64_t)o->room[class] * o->class_size[class] * s->order / g->order);
    return afford(&o->budget, 3 * g->v * (listed[1] + o->k)) && extend(s, 0, 0, 0);
}

bool visit_block_orbits(block_orbits *o) {
    for (size_t i = o->random ? 1 : o->starts.size; i-- > 0;) {
        const int32_t *listed = o->subgroups.at + o->starts.at[i];
        bool wanted = !o->only_size || o->only_size * *listed == o->group.order;
        if (wanted && o->group.order / *listed <= o->most_size &&
            !visit_stabiliser(o->search, listed))
            return false;
    }
    return true;
}

/* The number of a tuple's image with its points in descending order, or -1 if two are equal. */
static int sorted_image(int index, const int32_t *move, int v, int t) {
    int points[MAX_ROWS];
    for (int i = 0; i < t; i++, index /= v) {
        int point = move[index % v], place = i;
        for (; place && points[place - 1] <= point; place--)
            if ((points[place] = points[place - 1]) == point)
                return -1;
        points[place] = point;
    }
    for (int i = 0; i < t; i++)
        index = index * v + points[i];
    return index;
}

/* A tuple is numbered by its points as digits. Those of one set all have the same class. */
static void number_classes(block_orbits *o, int tuples) {
    const small_group *g = &o->group;
    memset(o->class_of, -1, (size_t)tuples * sizeof *o->class_of);
    for (int index = tuples - 1; index >= 0; index--) {
        int sorted = sorted_image(index, g->images, g->v, o->t);
        if (sorted >= 0 && o->class_of[sorted] < 0) {
            for (int a = 0; a < g->order; a++) {
                int32_t *class =
                    o->class_of + sorted_image(index, g->images + a * g->v, g->v, o->t);
                o->class_size[o->class_count] += *class < 0;
                *class = o->class_count;
            }
            o->class_count++;
        }
        o->class_of[index] = sorted < 0 ? -1 : o->class_of[sorted];
    }
}

status open_block_orbits(block_orbits *o, arguments *input, pool *memory, watch *timer) {
    int v = number_in(input, "v", 1, MAX_ROWS), k = number_in(input, "k", 2, v);
    int_array elements = array_in(input, "elements", 0, v - 1);
    int order = (int)(elements.size / (size_t)v), tuples = 1;
    *o = (block_orbits){
        .group = {v, order, .images = elements.at},
        .k = k,
        .most_size = number_in(input, "blocks", 0, INT32_MAX),
        .lam = number_in(input, "lam", 1, INT32_MAX),
        .t = number_in(input, "t", 2, k),
        .budget = {1000 * (int64_t)number_in(input, "microseconds", 1, INT32_MAX), timer},
        .memory = memory};
    if (input->faulty || order < 1 || order > MAX_LISTED_ORDER)
        return BAD_INPUT;
    for (int i = 0; i < o->t; i++)
        if (tuples > MAX_TUPLES / v)
            return BAD_INPUT;
        else
            tuples *= v;
    o->class_of = POOL_NEW(memory, int32_t, tuples);
    o->class_size = POOL_NEW(memory, int32_t, tuples);
    o->met = POOL_NEW(memory, int32_t, tuples);
    if (memory->failed)
        return NO_MEMORY;
    number_classes(o, tuples);
    o->room = POOL_NEW(memory, int32_t, o->class_count);
    if (!(o->search = POOL_NEW(memory, stabilised, 1)))
        return NO_MEMORY;
    o->search->owner = o;
    o->search->toward = POOL_NEW(memory, const int32_t *, v *order);
    o->search->most = POOL_NEW(memory, int32_t, o->class_count);
    int_list *all = &o->subgroups;
    bool whole = !memory->failed && list_subgroups(&o->group, o->k, all, memory, &o->budget);
    for (size_t at = 0; whole && at < all->size; at += 2 + (size_t)(all->at[at] + all->at[at + 1]))
        list_push(&o->starts, (int32_t)at);
    for (int class = 0; whole && class < o->class_count; class ++)
        o->room[class] = o->lam;
    return memory->failed || all->failed || o->starts.failed ? NO_MEMORY : whole ? OK : STOPPED;
}

void free_block_orbits(block_orbits *o) {
    free(o->subgroups.at);
    free(o->starts.at);
}

typedef struct {
    block_orbits orbits;
    int_list *out;
} orbit_list;

static bool write_orbit(block_orbits *o, int orbit_size) {
    int_list *out = ((orbit_list *)o)->out;
    word least[POINT_WORDS] = {0}, image[POINT_WORDS];
    for (int a = 0; a < o->group.order; a++) {
        map_block(o, o->group.images + a * o->group.v, o->k, image);
        if (set_greater(image, least, POINT_WORDS))
            set_copy(least, image, POINT_WORDS);
    }
    list_push(out, orbit_size);
    for (int point = -1; (point = set_next(least, point + 1, POINT_WORDS)) >= 0;)
        list_push(out, point);
    return afford(&o->budget, o->group.order * o->k) && out->size < MAX_TUPLES / 4;
}

status list_block_orbits(arguments *input, int_list *out, pool *memory, watch *timer) {
    orbit_list list = {.out = out};
    status result = open_block_orbits(&list.orbits, input, memory, timer);
    list.orbits.take = write_orbit;
    list_push(out, 0);
    if (result == OK && !out->failed && visit_block_orbits(&list.orbits))
        out->at[0] = 1;
    free_block_orbits(&list.orbits);
    return timer->stopped ? STOPPED : result == STOPPED ? OK : result;
}
