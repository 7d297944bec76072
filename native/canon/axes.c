/* The canonicity test of an array with three axes, under a product of symmetric groups.
 *
 * Arguments: the `lengths` of the axes; the `first` point of each, where axes that are permuted
 * alike share their points; and `part_of`, a number for each point, which is the same for points
 * that may be exchanged. The first axis counts rows, the second the lines of a row.
 *
 * The walk places the rows. A row is compared line by line: the line's point is chosen if it is not
 * known yet, and its ones split the classes of the last axis, as in row_orders.c.
 *
 * The first row of a Latin square ties in n! ways, and listing those would take all the time. So a
 * row that ties in many ways is deferred: one tie shows that it can do no better than the given
 * row, and from then on it is a constraint, which tells what follows from each later choice. Once
 * the rows so far tie in few ways, those are listed, and the later rows only thin the list out.
 *
 * A partial array is judged by its complete lines, with unknown cells of the image read as 0. */
#include "canon/cosets.h"
#include "canon/labelling.h"
#include "canon/tie_walk.h"
#include "variant.h"

enum { MOST_LISTED = 96, CHOICE_COST = 40, NO_ROW = 64 };

typedef enum { NOTHING, TIE, LARGER } finding;
typedef enum {
    ANY_TIE,   /* Stop at the first tie. */
    ALL_TIES,  /* Add each tie to the next level. */
    COUNT_OWN, /* The row is the given one: count its ties, as a product of orbit sizes. */
} purpose;

typedef struct {
    int count;
    labelling *ways;
} level;

typedef struct {
    tie_walk walk;
    int length[3], first[3];
    word axis[3];
    word (*out)[64], (*in)[64]; /* by row and point: the ones of its line, and those across lines */
    int lines;                  /* the complete ones, in all rows together */

    level levels[65];    /* the ways in which the rows placed so far tie */
    int listed_from;     /* the first row that is not deferred */
    int following;       /* the row of the first path that is about to be placed */
    int row, source[64]; /* the row being compared, and which is placed at each up to it */
    bool beaten, halted;

    uint32_t factors[4 * 64 + 1];
    int factor_count;
    labelling own_tie;
    int32_t *witness;
    canoniser canoniser;
} axes;

static finding note_witness(axes *a, labelling *l) {
    const int *first = a->first, *length = a->length;
    int32_t *witness = a->witness;
    pick_any(l);
    for (int r = 0; r < length[0]; r++)
        for (int i = 0; i < length[1]; i++) {
            int line = (l->source[first[0] + r] - first[0]) * length[1] + l->source[first[1] + i] -
                       first[1];
            for (int j = 0; j < length[2]; j++)
                *witness++ = line * length[2] + l->source[first[2] + j] - first[2];
        }
    a->beaten = true;
    return LARGER;
}

/* Whether the deferred rows before `end` can tie, given what they imply for the fresh points. */
static inline bool settle(axes *a, labelling *l, int end) {
    if (a->row > a->listed_from)
        return true;
    for (word lined = a->axis[1] | a->axis[2]; l->fresh & lined;) {
        int target = lowest_bit(l->fresh & lined), source = l->source[target];
        l->fresh &= ~bit(target);
        for (int r = 0; r < end; r++)
            if ((a->axis[1] & bit(target) &&
                 !split_classes(l, a->out[r][target], a->out[a->source[r]][source])) ||
                (a->axis[2] & bit(target) &&
                 !split_classes(l, a->in[r][target], a->in[a->source[r]][source])))
                return false;
    }
    return true;
}

static inline bool choose(axes *a, labelling *to, const labelling *from, int target, int source) {
    a->halted = a->halted || must_stop(a->walk.timer, CHOICE_COST);
    if (a->halted || (a->walk.effort -= CHOICE_COST) < 0)
        return false;
    copy_labelling(to, from);
    return split_classes(to, bit(target), bit(source)) && settle(a, to, a->row);
}

/* The current row is larger, if only the deferred rows can still tie. */
static finding tie_deferred_rows(axes *a, labelling *l) {
    word open = a->axis[1] & ~l->fixed;
    if (!open)
        return note_witness(a, l);
    labelling next;
    FOR_EACH(source, sources_of(l, lowest_bit(open)))
    if (choose(a, &next, l, lowest_bit(open), (int)source) && tie_deferred_rows(a, &next))
        return LARGER;
    return NOTHING;
}

static inline word exchanged(word set, int p, int q) {
    return (set >> p ^ set >> q) & 1 ? set ^ bit(p) ^ bit(q) : set;
}

/* Whether a point can be exchanged with one of some others in all rows up to the current one. */
static bool has_twin(const axes *a, int p, word others) {
    FOR_EACH(other, others) {
        int r = a->row, q = (int)other;
        while (r >= 0 && exchanged(a->out[a->source[r]][p], p, q) == a->out[a->source[r]][q] &&
               exchanged(a->in[a->source[r]][p], p, q) == a->in[a->source[r]][q])
            r--;
        if (r < 0)
            return true;
    }
    return false;
}

static finding compare_lines(axes *, labelling *, int line, purpose);

static finding branch(axes *a, const labelling *l, int target, int line, purpose why) {
    word sources = sources_of(l, target), barren = 0;
    labelling next;
    uint32_t ties = why == COUNT_OWN;
    if (why == COUNT_OWN && choose(a, &next, l, target, target) &&
        compare_lines(a, &next, line, COUNT_OWN) == LARGER)
        return LARGER;
    FOR_EACH(source, why == COUNT_OWN ? sources & ~bit(target) : sources) {
        if (has_twin(a, (int)source, barren))
            continue;
        finding found = choose(a, &next, l, target, (int)source)
                            ? compare_lines(a, &next, line, why == ALL_TIES ? ALL_TIES : ANY_TIE)
                            : NOTHING;
        if (found == LARGER || (found == TIE && why == ANY_TIE))
            return found;
        ties += found == TIE;
        barren |= found == TIE ? 0 : bit((int)source);
    }
    if (why == COUNT_OWN)
        a->factors[a->factor_count++] = ties;
    return ties ? TIE : NOTHING;
}

static inline int lines_in(const axes *a, int row) {
    return min_int(a->lines - row * a->length[1], a->length[1]);
}

static finding compare_lines(axes *a, labelling *l, int line, purpose why) {
    const word *own = a->out[a->row], *other = a->out[a->source[a->row]];
    for (int end = lines_in(a, a->row); line < end; line++) {
        int target = a->first[1] + line;
        if (!(l->fixed & bit(target)))
            return branch(a, l, target, line, why);
        word ones = other[l->source[target]], image = best_image(l, ones);
        word differ = image ^ own[target], first_difference = differ & -differ;
        a->walk.timer->budget -= 20;
        if (first_difference & own[target])
            return NOTHING;
        if (differ && (!a->row || !(a->axis[1] & ~l->fixed))) {
            split_classes(l, image, ones);
            return note_witness(a, l);
        }
        if (differ) { /* The deferred rows may not allow that image. */
            word open = a->axis[2] & ~l->fixed & (2 * first_difference - 1);
            return open ? branch(a, l, lowest_bit(open), line, why) : tie_deferred_rows(a, l);
        }
        if (!split_classes(l, image, ones) || !settle(a, l, a->row))
            return NOTHING;
    }
    level *next = &a->levels[a->row + 1];
    if (why == ALL_TIES && next->count < MOST_LISTED)
        copy_labelling(&next->ways[next->count++], l);
    if (why == COUNT_OWN)
        copy_labelling(&a->own_tie, l);
    return TIE;
}

static finding compare_row(axes *a, const labelling *way, int row, int item, purpose why) {
    a->source[a->row = row] = item;
    /* Most rows fail early, and where every cell's place is known that needs no copy. */
    bool known = !((a->axis[1] | a->axis[2]) & ~way->fixed);
    for (int t = a->first[1], end = t + lines_in(a, row); known && t < end; t++) {
        word own = a->out[row][t], differ = fixed_image(way, a->out[item][way->source[t]]) ^ own;
        if (differ & -differ & own)
            return NOTHING;
        known = !differ;
    }
    labelling l;
    return choose(a, &l, way, a->first[0] + row, a->first[0] + item) ? compare_lines(a, &l, 0, why)
                                                                     : NOTHING;
}

/* On the first path: can the row be improved where it stands, and does it tie in few ways? */
static void follow(tie_walk *walk, int row) {
    axes *a = (axes *)walk;
    a->following = row;
    if (row > a->listed_from || !a->levels[row].count)
        return;
    a->factor_count = 0;
    compare_row(a, a->levels[row].ways, row, row, COUNT_OWN);
    uint64_t ties = 1;
    for (int i = 0; i < a->factor_count && ties <= MOST_LISTED; i++)
        ties *= a->factors[i];
    if (ties <= MOST_LISTED && lines_in(a, row) == a->length[1])
        a->listed_from = row;
}

/* Up to the first listed row, the comparison is left to `place`, which must repeat it anyway. */
static int find_ties(tie_walk *walk, int row, uint16_t *ties) {
    axes *a = (axes *)walk;
    const level *here = &a->levels[row];
    word tied = 0;
    bool now = row > a->listed_from || row == walk->count - 1;
    for (int i = 0; i < here->count && !a->beaten; i++) {
        word items = sources_of(&here->ways[i], a->first[0] + row) >> a->first[0];
        items &= all_vertices(walk->count);
        walk->timer->budget -= 6 * popcount(items);
        if (!now)
            tied |= items;
        FOR_EACH(item, now ? items : 0)
        if (!a->beaten && compare_row(a, &here->ways[i], row, (int)item, ANY_TIE) == TIE)
            tied |= bit((int)item);
    }
    int count = 0;
    FOR_EACH(item, tied)
    ties[count++] = (uint16_t)item;
    return a->beaten ? larger_item(walk->order[row]) : count;
}

static void place(tie_walk *walk, int row, int item) {
    axes *a = (axes *)walk;
    level *here = &a->levels[row], *next = here + 1;
    bool own = a->following == row;
    a->following = NO_ROW;
    next->count = 0;
    for (int i = 0; i < here->count && !a->beaten; i++) {
        const labelling *way = &here->ways[i];
        if (!(sources_of(way, a->first[0] + row) & bit(a->first[0] + item)))
            continue;
        if (row >= a->listed_from) {
            compare_row(a, way, row, item, ALL_TIES);
        } else if (own || compare_row(a, way, row, item, ANY_TIE) == TIE) {
            a->source[a->row = row] = item;
            next->count = choose(a, next->ways, way, a->first[0] + row, a->first[0] + item);
            next->ways->fresh = next->ways->fixed;
            next->count = next->count && settle(a, next->ways, row + 1);
        }
    }
    a->source[row] = item;
}

static void load(axes *a, const uint8_t *cells, int rows) {
    for (int r = 0; r < rows; r++) {
        word *in = a->in[r] + a->first[2];
        set_clear(in, a->length[2]);
        for (int point = a->first[1]; point < a->first[1] + a->length[1]; point++) {
            word ones = pack_ones(cells, a->length[2]);
            cells += a->length[2];
            a->out[r][point] = ones << a->first[2];
            FOR_EACH(j, ones)
            in[j] |= bit(point);
        }
    }
}

static verdict test(canon *c, const uint8_t *cells, watch *timer) {
    axes *a = c->state;
    const uint8_t *unset = memchr(cells, UNSET, (size_t)c->cells);
    a->lines = (unset ? (int)(unset - cells) : c->cells) / a->length[2];
    int rows = (a->lines + a->length[1] - 1) / a->length[1];
    load(a, cells, rows);
    a->listed_from = NO_ROW;
    a->beaten = a->halted = false;
    verdict result = tie_walk_run(&a->walk, rows, 10, unset ? TRY_TO_BEAT : DECIDE, timer);
    c->witness = a->witness;
    return a->beaten ? BEATEN : a->halted ? UNDECIDED : result;
}

static int stage(const canon *c, int prefix) {
    const axes *a = c->state;
    return prefix / a->length[2];
}

/* The automorphisms are those of the rows, times those that fix every row. */
static status stabiliser(canon *c, const uint8_t *cells, watch *timer) {
    axes *a = c->state;
    status result = canonise(c, &a->canoniser, cells, NULL, timer);
    if (result != OK)
        return result;
    const labelling *last = &a->own_tie;
    if (a->listed_from != NO_ROW) { /* The walk has overwritten the first path's levels. */
        for (int row = 0; row < a->length[0]; row++)
            place(&a->walk, row, row);
        if (a->halted)
            return STOPPED;
        last = a->levels[a->length[0]].ways;
        a->factors[0] = (uint32_t)a->levels[a->length[0]].count;
        a->factor_count = 1;
    }
    for (int row = 0; row < a->length[0]; row++)
        a->factors[a->factor_count++] = a->walk.orbit_size[row];
    for (int i = 0; i < last->class_count; i++)
        for (int size = popcount(last->classes[i].targets); size > 1; size--)
            a->factors[a->factor_count++] = (uint32_t)size;
    c->factors = a->factors;
    c->factor_count = a->factor_count;
    return OK;
}

status VARIANT(make_axes)(canon *c, arguments *input) {
    int_array lengths = array_in(input, "lengths", 1, MAX_AXIS_POINTS);
    int_array first = array_in(input, "first", 0, MAX_AXIS_POINTS - 1);
    int_array part_of = array_in(input, "part_of", 0, MAX_AXIS_POINTS - 1);
    if (input->faulty || lengths.size != 3 || first.size != 3 || part_of.size > MAX_AXIS_POINTS)
        return BAD_INPUT;
    axes *a = POOL_NEW(&c->memory, axes, 1);
    if (!a)
        return NO_MEMORY;
    word parts[MAX_AXIS_POINTS] = {0};
    for (size_t point = 0; point < part_of.size; point++)
        parts[part_of.at[point]] |= bit((int)point);
    for (int i = 0; i < 3; i++) {
        a->length[i] = lengths.at[i];
        a->first[i] = first.at[i];
        if ((size_t)(a->first[i] + a->length[i]) > part_of.size)
            return BAD_INPUT;
        a->axis[i] = range_mask(a->first[i], a->first[i] + a->length[i], 0);
        for (int part = 0; part < MAX_AXIS_POINTS; part++)
            if (parts[part] & a->axis[i] && parts[part] & ~a->axis[i])
                return BAD_INPUT;
    }
    int rows = a->length[0];
    c->cells = rows * a->length[1] * a->length[2];
    a->walk = (tie_walk){.find_ties = find_ties, .place = place, .follow = follow};
    tie_walk_init(&a->walk, rows, &c->memory);
    canoniser_init(&a->canoniser, c->cells, &c->memory);
    a->out = pool_alloc(&c->memory, (size_t)rows, sizeof *a->out);
    a->in = pool_alloc(&c->memory, (size_t)rows, sizeof *a->in);
    a->witness = POOL_NEW(&c->memory, int32_t, c->cells);
    labelling *ways = POOL_NEW(&c->memory, labelling, 1 + rows * MOST_LISTED);
    if (c->memory.failed)
        return NO_MEMORY;
    a->levels[0] = (level){1, ways};
    for (int row = 0; row < rows; row++)
        a->levels[row + 1].ways = ways + 1 + row * MOST_LISTED;
    for (int part = 0; part < MAX_AXIS_POINTS; part++)
        if (parts[part])
            add_class(ways, parts[part], parts[part]);
    c->stage = stage;
    c->test = test;
    c->stabiliser = stabiliser;
    c->state = a;
    return OK;
}
