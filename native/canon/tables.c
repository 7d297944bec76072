/* The canonicity test of a structure's tables, under all relabellings of its sets.
 *
 * Arguments: those of a signature.
 *
 * The image is compared entry by entry, and the source of a label is chosen only when an entry has
 * that label as an argument. A tie to the end is an automorphism. The walk then goes back to where
 * it left the identity, and passes over the choices that the automorphism makes equivalent.
 *
 * In a partial structure, an unknown entry of the image ends that branch, and the first unknown
 * entry of its own counts as the end. */
#include "canon/cosets.h"
#include "signature.h"
#include "union_find.h"
#include "variant.h"

enum { MOST_KEPT = 64, PARTIAL_EFFORT = 200 * 1000, ENTRY_COST = 4 };

typedef enum { NOTHING, TIE, SMALLER, GIVEN_UP } finding;

typedef struct {
    word fixed, least; /* its fixed points, and the least point of each cycle */
} automorphism;

typedef struct {
    signature signature;
    int_array set_sizes;
    int8_t *value; /* by slot */
    int known;     /* So many of the leading entries have values. */
    watch *timer;
    int64_t effort;

    int32_t orbit[MAX_ELEMENTS];
    automorphism kept[MOST_KEPT];
    int kept_count;
    uint32_t factors[2 * MAX_ELEMENTS];
    int factor_count;
    int32_t *cell_of_slot, *witness;
    canoniser canoniser;
} tables;

/* Gives the remaining labels their sources in order. With `count`, it notes in how many ways. */
static void complete(tables *t, partial_relabelling *l, bool count) {
    for (int set = 0, first = 0; set < (int)t->set_sizes.size; first += t->set_sizes.at[set++]) {
        word points = range_mask(first, first + t->set_sizes.at[set], 0);
        for (uint32_t ways = 1; l->free_targets & points; ways++) {
            relabel(l, first, lowest_bit(l->free_targets & points),
                    lowest_bit(l->free_sources & points));
            if (count)
                t->factors[t->factor_count++] = ways;
        }
    }
}

static finding note_witness(tables *t, partial_relabelling *l) {
    const signature *s = &t->signature;
    int32_t *witness = t->witness;
    complete(t, l, false);
    for (const entry *e = s->entries; e < s->entries + s->entry_count; e++) {
        int32_t first = t->cell_of_slot[source_slot(l, e)];
        for (int value = 0; value < e->table->width; value++)
            *witness++ = first + l->of[e->table->result.first + value].source;
    }
    return SMALLER;
}

static finding note_automorphism(tables *t, partial_relabelling *l) {
    int32_t cycle[MAX_ELEMENTS];
    automorphism found = {t->signature.fixed, 0};
    complete(t, l, false);
    make_singletons(cycle, t->signature.points);
    for (int set = 0, first = 0; set < (int)t->set_sizes.size; first += t->set_sizes.at[set++]) {
        FOR_EACH(point, range_mask(first, first + t->set_sizes.at[set], 0) & ~found.fixed) {
            int image = first + l->of[point].source;
            join_sets(t->orbit, (int)point, image);
            join_sets(cycle, (int)point, image);
            found.fixed |= image == (int)point ? bit(image) : 0;
        }
    }
    for (int point = 0; point < t->signature.points; point++)
        found.least |= cycle[point] == point ? bit(point) : 0;
    if (t->kept_count < MOST_KEPT)
        t->kept[t->kept_count++] = found;
    return TIE;
}

static finding compare(tables *, partial_relabelling *, int place, bool identity);

static finding branch(tables *t, const partial_relabelling *l, int place, bool identity) {
    int target;
    const element_set *set = open_argument(l, &t->signature.entries[place], &target);
    word sources = l->free_sources & set->points, used = t->signature.all & ~l->free_sources;
    for (int i = 0; i < t->kept_count; i++)
        if (!(used & ~t->kept[i].fixed))
            sources &= t->kept[i].least;
    /* On the identity's path the target is the least source, and so is tried first. */
    FOR_EACH(source, sources) {
        if (identity && leader_of(t->orbit, (int)source) != (int)source)
            continue;
        partial_relabelling next = *l;
        relabel(&next, set->first, target, (int)source);
        finding found = compare(t, &next, place, identity && (int)source == target);
        if (found != NOTHING && !(identity && found == TIE))
            return found;
    }
    if (!identity)
        return NOTHING;
    uint32_t orbit_size = 0;
    FOR_EACH(source, l->free_sources & set->points)
    orbit_size += leader_of(t->orbit, (int)source) == target;
    t->factors[t->factor_count++] = orbit_size;
    return TIE;
}

static finding compare(tables *t, partial_relabelling *l, int place, bool identity) {
    if (must_stop(t->timer, 5 * ENTRY_COST) || --t->effort < 0)
        return GIVEN_UP;
    for (; place < t->known; place++) {
        const entry *e = &t->signature.entries[place];
        if (e->points & l->free_targets)
            return branch(t, l, place, identity);
        int value = t->value[source_slot(l, e)];
        t->timer->budget -= ENTRY_COST;
        if (value == UNKNOWN)
            return NOTHING;
        int lead = label_of(l, &e->table->result, value) - t->value[e->slot];
        if (lead)
            return lead < 0 ? note_witness(t, l) : NOTHING;
    }
    if (!identity)
        return note_automorphism(t, l);
    complete(t, l, true);
    return TIE;
}

/* An entry is known if all its cells are. */
static int entry_value(const entry *e, const uint8_t *cells) {
    const uint8_t *own = cells + e->cell;
    if (!e->table->result.points)
        return !e->table->width || *own == UNSET ? UNKNOWN : !*own;
    word ones = pack_ones(own, e->table->width);
    bool known = ones && !(ones & (ones - 1)) && !memchr(own, UNSET, (size_t)e->table->width);
    return known ? lowest_bit(ones) : UNKNOWN;
}

static verdict test(canon *c, const uint8_t *cells, watch *timer) {
    tables *t = c->state;
    const signature *s = &t->signature;
    t->known = s->entry_count;
    for (int place = s->entry_count - 1; place >= 0; place--) {
        const entry *e = &s->entries[place];
        if ((t->value[e->slot] = (int8_t)entry_value(e, cells)) == UNKNOWN)
            t->known = place;
    }
    t->timer = timer;
    t->effort = t->known < s->entry_count ? PARTIAL_EFFORT : INT64_MAX;
    t->kept_count = t->factor_count = 0;
    make_singletons(t->orbit, s->points);
    partial_relabelling l;
    start_relabelling(s, &l);
    finding found = compare(t, &l, 0, true);
    return found == SMALLER ? BEATEN : found == GIVEN_UP && t->effort >= 0 ? UNDECIDED : CANONICAL;
}

static int stage(const canon *c, int prefix) {
    const tables *t = c->state;
    return t->signature.entry_of_cell[prefix];
}

static status stabiliser(canon *c, const uint8_t *cells, watch *timer) {
    tables *t = c->state;
    status result = canonise(c, &t->canoniser, cells, NULL, timer);
    c->factors = t->factors;
    c->factor_count = t->factor_count;
    return result;
}

status VARIANT(make_tables)(canon *c, arguments *input) {
    tables *t = POOL_NEW(&c->memory, tables, 1);
    status result = t ? signature_load(&t->signature, input, &c->memory) : NO_MEMORY;
    if (result != OK)
        return result;
    const signature *s = &t->signature;
    t->set_sizes = array_in(input, "sizes", ANY_VALUE);
    t->value = POOL_NEW(&c->memory, int8_t, s->slots);
    t->cell_of_slot = POOL_NEW(&c->memory, int32_t, s->slots);
    c->witness = t->witness = POOL_NEW(&c->memory, int32_t, s->cells);
    canoniser_init(&t->canoniser, s->cells, &c->memory);
    if (c->memory.failed)
        return NO_MEMORY;
    for (const entry *e = s->entries; e < s->entries + s->entry_count; e++)
        t->cell_of_slot[e->slot] = e->cell;
    c->cells = s->cells;
    c->stage = stage;
    c->test = test;
    c->stabiliser = stabiliser;
    c->state = t;
    return OK;
}
