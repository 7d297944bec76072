/* The canonicity test of a listed group on points, whose cells are sets of points. It suits vectors
 * with few ones among very many cells. The arguments are those of canon/point_group.h. */
#include "canon/point_group.h"

#include "canon/canon.h"
#include "variant.h"

typedef struct {
    point_group group;
    int32_t *ones, *possible, *witness;
    int one_count, possible_count;
    uint32_t fixing;
} point_test;

/* Lists the ones, and the first cells that may be ones. Later cells cannot decide a comparison. */
static void read_cells(point_test *t, const uint8_t *cells) {
    int sets = t->group.sets;
    t->one_count = t->possible_count = 0;
    for (int first = 0; first < sets; first += 64)
        for (word ones = pack_ones(cells + first, min_int(64, sets - first)); ones;
             ones &= ones - 1)
            t->ones[t->one_count++] = first + lowest_bit(ones);
    for (int i = 0; i < t->one_count; i++)
        move_too(&t->group, i, t->ones[i]);
    const uint8_t *unset = memchr(cells, UNSET, (unsigned)sets);
    int known = unset ? (int)(unset - cells) : sets;
    while (t->possible_count < t->one_count && t->ones[t->possible_count] < known)
        t->possible[t->possible_count] = t->ones[t->possible_count], t->possible_count++;
    for (int i = known; i < sets && t->possible_count < t->one_count; i++)
        if (cells[i])
            t->possible[t->possible_count++] = i;
}

/* Of 64 elements, those that may take some one as far forward as the first possible cell. */
static word contenders(const point_test *t, int first) {
    lanes bound = every_lane((unsigned)top_of(t->group.keys[t->possible[0]]));
    word found = 0;
    for (int i = 0; i < t->one_count; i++)
        found |= reaching(&t->group, first, t->ones[i], (lanes[]){bound, bound, bound, bound});
    return found;
}

static int compared(const point_test *t, int element) {
    return first_lacking(&t->group, element, t->possible, t->one_count, 0);
}

static void write_witness(point_test *t, int element) {
    const point_group *g = &t->group;
    for (int set = 0; set < g->sets; set++) {
        word key = image_key(g, element, set);
        int low = 0;
        for (int span = g->sets; span > 1; span -= span / 2)
            low += g->keys[low + span / 2] >= key ? span / 2 : 0;
        t->witness[low] = set;
    }
}

static int64_t work_of_test(const point_test *t) {
    return t->group.sets / 4 + (int64_t)t->group.order * t->one_count / 2 + 50;
}

static verdict test(canon *c, const uint8_t *cells, watch *timer) {
    point_test *t = c->state;
    read_cells(t, cells);
    for (int first = 0; t->one_count && first < t->group.order; first += 64)
        for (word rest = contenders(t, first); rest; rest &= rest - 1) {
            int element = first + lowest_bit(rest);
            if (compared(t, element) == IMAGE_WINS) {
                write_witness(t, element);
                timer->budget -= 30 * c->cells;
                return BEATEN;
            }
        }
    return must_stop(timer, work_of_test(t)) ? UNDECIDED : CANONICAL;
}

static int stage(const canon *c, int prefix) {
    (void)c;
    return prefix;
}

static status stabiliser(canon *c, const uint8_t *cells, watch *timer) {
    point_test *t = c->state;
    read_cells(t, cells);
    t->fixing = t->one_count ? 0 : (uint32_t)t->group.order;
    for (int first = 0; t->one_count && first < t->group.order; first += 64)
        for (word rest = contenders(t, first); rest; rest &= rest - 1)
            t->fixing += compared(t, first + lowest_bit(rest)) == t->one_count;
    return must_stop(timer, work_of_test(t)) ? STOPPED : OK;
}

status VARIANT(make_point_group)(canon *c, arguments *input) {
    point_test *t = POOL_NEW(&c->memory, point_test, 1);
    status result = t ? point_group_open(&t->group, input, &c->memory) : NO_MEMORY;
    if (result != OK)
        return result;
    c->cells = t->group.sets;
    t->ones = POOL_NEW(&c->memory, int32_t, c->cells);
    t->possible = POOL_NEW(&c->memory, int32_t, c->cells);
    c->witness = t->witness = POOL_NEW(&c->memory, int32_t, c->cells);
    c->stage = stage, c->test = test, c->stabiliser = stabiliser;
    c->factors = &t->fixing, c->factor_count = 1;
    c->state = t;
    return c->memory.failed ? NO_MEMORY : OK;
}
