/* The triangulations of points in any dimension, as sets of simplices.
 *
 * Some simplices form a triangulation if no two overlap, and each facet inside the hull has a
 * simplex on both sides or on neither (De Loera, Rambau and Santos, Triangulations, 2010, section
 * 4.5). Each side of such a facet is a *site*, which is *open* while it still needs a simplex.
 *
 * A node has taken some simplices, and keeps as `free` those that are undecided. The key of a child
 * is the first free simplex that it takes, so the vectors come in descending order. An open site
 * watches its last two free simplices. If it has only one, that is taken at once.
 *
 * The taken simplices before the first free one are *settled*. Each symmetry remembers the first
 * settled simplex that the image of the settled ones lacks, so a new simplex mostly costs it one
 * comparison (Rambau, Symmetric lexicographic symmetric-subset reverse search, 2023).
 *
 * Arguments: those of canon/point_group.h, where the sets are the simplices and there may be no
 * elements. The `circuits` are as in circuits.h. `sites` has for each facet of each
 * simplex the site that it fills, or 0 on the hull; the site across the facet is that number ^ 1.
 * No triangulation starts after the simplex `last_start`, or has `most_simplices`. `least` is the
 * first simplex of the orbit of each, and `tallies` asks for the orders of the groups. */
#include <stdlib.h>

#include "canon/point_group.h"
#include "circuits.h"
#include "search/search.h"
#include "variant.h"

typedef struct {
    int32_t site, last, second; /* the site, and the simplices that it watches */
} open_site;

typedef struct {
    word *free;
    open_site *open;
    int open_count, taken, settled;
    int last_child; /* past this, some open site would have no simplex left */
    size_t changes;
} node;

typedef struct {
    point_group group;
    int simplices, words, site_count;
    overlaps overlaps;
    const int32_t *sites, *least;
    int32_t *first_filler, *fillers; /* the simplices that can fill each site, descending */
    word *needs_earlier;             /* by simplex: the facets across which no later simplex lies */
    word **fits;                     /* by simplex, once it is needed: those that it leaves free */
    node *nodes;                     /* by depth, made when it is first reached */
    bool tallies;

    /* These belong to the node that was built last. `go_back` makes them an earlier node's. */
    word *is_taken;
    int32_t *taken, *settled, taken_count;
    int32_t *doubtful, doubtful_count; /* open sites that need new simplices to watch */
    int32_t *filled_by;                /* by site; it counts only while that simplex is taken */
    int32_t *lacking;                  /* by symmetry: a place in `settled`, or SAME */
    lanes *lacking_top;                /* the top bits of the key of that simplex */
    int_list changes;                  /* pairs of a symmetry and its earlier `lacking` */
} triangulator;

enum { GROUP = 4 }; /* So many simplices of a site are looked at in one step. */
enum { SAME = -1 }; /* The symmetry takes the settled simplices to themselves. */

static const word *fitting(search *s, triangulator *t, int simplex, watch *timer) {
    if (!t->fits[simplex] && (t->fits[simplex] = POOL_NEW(&s->memory, word, t->words))) {
        timer->budget -= find_fitting(&t->overlaps, t->group.keys[simplex], t->fits[simplex]);
        t->fits[simplex][simplex >> 6] ^= bit(simplex);
    }
    return t->fits[simplex];
}

static inline bool is_filled(const triangulator *t, int site) {
    return set_has(t->is_taken, t->filled_by[site]);
}

/* A bit for each simplex of the site, from the last one down, which says whether it is free. */
static inline word free_fillers(const triangulator *t, int site, const word *free) {
    const int32_t *filler = t->fillers + t->first_filler[site];
    word found = 0;
    for (int i = 0, count = t->first_filler[site + 1] - t->first_filler[site]; i < count;
         i += GROUP)
        for (int j = 0; j < GROUP; j++)
            found |= (word)set_has(free, filler[i + j]) << (i + j);
    return found;
}

/* Whether each facet of the simplex has a neighbour, or may get one among the later simplices. */
static inline bool has_neighbours(const triangulator *t, int simplex) {
    const int32_t *site = t->sites + simplex * t->group.size;
    bool all = true;
    for (word rest = t->needs_earlier[simplex]; rest; rest &= rest - 1)
        all &= is_filled(t, site[lowest_bit(rest)] ^ 1);
    return all;
}

/* The simplices before `first` are decided already. False if there is no memory. */
static inline bool take(search *s, triangulator *t, node *n, int simplex, int first, watch *timer) {
    const word *restrict fits = fitting(s, t, simplex, timer);
    if (!fits)
        return false;
    word *restrict free = n->free;
    for (int w = first >> 6, words = t->words; w < words; w++)
        free[w] &= fits[w];
    set_add(t->is_taken, t->taken[t->taken_count++] = simplex);
    const int32_t *site = t->sites + simplex * t->group.size;
    for (int i = 0, size = t->group.size; i < size; i++) {
        t->filled_by[site[i]] = simplex;
        t->doubtful[t->doubtful_count] = site[i] ^ 1;
        t->doubtful_count += site[i] && !is_filled(t, site[i] ^ 1);
    }
    timer->budget -= 40 + t->words / 4;
    return true;
}

/* Takes the simplices that are forced, until each open site has a choice or none is open. The
 * first pass reads the open sites of the parent. */
static child_kind propagate(search *s, triangulator *t, node *n, int first, watch *timer) {
    const node *from = n - 1;
    for (int taken = -1; taken != t->taken_count; from = n) {
        taken = t->taken_count;
        int kept = 0, doubts = t->doubtful_count;
        for (int i = 0, count = from->open_count; i < count; i++) {
            open_site open = from->open[i];
            bool has_choice = (int)set_has(n->free, open.last) & set_has(n->free, open.second);
            n->open[kept] = open, kept += has_choice;
            t->doubtful[doubts] = open.site, doubts += !has_choice & !is_filled(t, open.site);
        }
        n->open_count = kept;
        for (t->doubtful_count = doubts; t->doubtful_count;) {
            int site = t->doubtful[--t->doubtful_count];
            const int32_t *filler = t->fillers + t->first_filler[site];
            word free = free_fillers(t, site, n->free), others = free & (free - 1);
            if (others)
                n->open[n->open_count++] =
                    (open_site){site, filler[lowest_bit(free)], filler[lowest_bit(others)]};
            else if (!free && !is_filled(t, site))
                return EMPTY;
            else if (free && (t->taken_count == s->max_depth ||
                              !take(s, t, n, filler[lowest_bit(free)], first, timer)))
                return s->memory.failed ? HALTED : EMPTY;
        }
    }
    return n->open_count ? INNER : OBJECT;
}

static inline void set_lacking(triangulator *t, int element, int place) {
    t->lacking[element] = place;
    t->lacking_top[element / LANES][element % LANES] =
        place == SAME ? 0 : top_of(t->group.keys[t->settled[place]]);
}

/* Whether the first `count` settled simplices are canonical, given that all but the last are. */
static bool stays_canonical(triangulator *t, int count, watch *timer) {
    const point_group *g = &t->group;
    int newest = t->settled[count - 1];
    move_too(g, count - 1, newest);
    timer->budget -= 2 * g->blocks;
    for (int first = 0; first < g->order; first += 64)
        for (word rest = reaching(g, first, newest, t->lacking_top + first / LANES); rest;
             rest &= rest - 1) {
            int element = first + lowest_bit(rest);
            int before = t->lacking[element], place = before == SAME ? count - 1 : before;
            word image = image_key(g, element, newest), lacking = g->keys[t->settled[place]];
            if (image > lacking)
                return false;
            if (image == lacking && before == SAME)
                continue;
            if (image == lacking)
                place = first_lacking(g, element, t->settled, count, place + 1);
            if (place == IMAGE_WINS)
                return false;
            timer->budget -= 30;
            if (place == before)
                continue;
            list_push(&t->changes, element), list_push(&t->changes, before);
            set_lacking(t, element, place == count ? SAME : place);
        }
    return true;
}

static inline void go_back(triangulator *t, const node *n) {
    while (t->taken_count > n->taken) {
        int simplex = t->taken[--t->taken_count];
        t->is_taken[simplex >> 6] ^= bit(simplex);
    }
    for (int_list *changes = &t->changes; changes->size > n->changes; changes->size -= 2)
        set_lacking(t, changes->at[changes->size - 2], changes->at[changes->size - 1]);
}

static void write_cells(const search *s, int depth, uint8_t *cells) {
    const triangulator *t = s->state;
    memset(cells, 0, (size_t)s->cells);
    for (int i = 0; i < t->nodes[depth].taken; i++)
        cells[t->taken[i]] = 1;
}

static void write_known(const search *s, int depth, uint8_t *cells) {
    const triangulator *t = s->state;
    const word *free = t->nodes[depth].free;
    write_cells(s, depth, cells);
    for (int i = set_next(free, 0, t->words); i >= 0; i = set_next(free, i + 1, t->words))
        cells[i] = UNSET;
}

/* Finishes the new node at this depth, or finds that a symmetry beats it. */
static child_kind settle(search *s, triangulator *t, int depth, int first, watch *timer) {
    node *n = &t->nodes[depth];
    child_kind kind = n->open_count ? INNER : OBJECT;
    int stop = kind == INNER ? set_next(n->free, first, t->words) : t->simplices;
    n->taken = t->taken_count;
    /* Forced simplices may lie between the last settled one and the `first` of this node. */
    int next = set_next(t->is_taken, n->settled ? t->settled[n->settled - 1] + 1 : 0, t->words);
    while (t->group.order && next >= 0 && next < stop) {
        t->settled[n->settled++] = next;
        if (!stays_canonical(t, n->settled, timer))
            return EMPTY;
        next = set_next(t->is_taken, next + 1, t->words);
    }
    n->changes = t->changes.size;
    n->last_child = t->simplices;
    for (int i = 0; i < n->open_count; i++)
        n->last_child = min_int(n->last_child, n->open[i].last);
    if (s->symmetry) { /* The group is too large to be listed. */
        (kind == INNER ? write_known : write_cells)(s, depth, s->scratch);
        verdict found = s->symmetry->test(s->symmetry, s->scratch, timer);
        return found == CANONICAL ? kind : found == BEATEN ? EMPTY : HALTED;
    }
    if (t->tallies && kind == OBJECT) {
        uint32_t order = 0;
        for (int element = 0; element < t->group.order; element++)
            order += t->lacking[element] == SAME;
        s->order_of_object = order;
    }
    return kind;
}

static bool make_node(search *s, const triangulator *t, node *n) {
    n->free = POOL_NEW(&s->memory, word, t->words);
    n->open = POOL_NEW(&s->memory, open_site, s->max_depth * t->group.size + 1);
    return !s->memory.failed;
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    triangulator *t = s->state;
    const node *parent = &t->nodes[depth];
    if (t->changes.failed)
        return HALTED;
    go_back(t, parent);
    int first = *key < (uint64_t)t->simplices ? set_next(parent->free, (int)*key, t->words) : -1;
    while (first >= 0 && first <= parent->last_child &&
           ((!depth && t->least[first] < first) || !has_neighbours(t, first)))
        first = set_next(parent->free, first + 1, t->words), timer->budget -= 15;
    if (first < 0 || first > parent->last_child || parent->taken == s->max_depth)
        return NO_CHILD;
    *key = (uint64_t)first;

    node *n = &t->nodes[depth + 1];
    if (s->memory.failed || (!n->free && !make_node(s, t, n)))
        return HALTED;
    memset(n->free, 0, (size_t)(first >> 6) * sizeof(word));
    set_copy(n->free + (first >> 6), parent->free + (first >> 6), t->words - (first >> 6));
    n->free[first >> 6] &= from_mask(first, first >> 6);
    n->settled = parent->settled, t->doubtful_count = 0;
    if (!depth) /* A symmetry would take any of these in front of the first simplex. */
        for (int i = first; i < t->simplices; i++)
            n->free[i >> 6] &= t->least[i] < first ? ~bit(i) : ~(word)0;
    if (!take(s, t, n, first, first, timer))
        return HALTED;
    child_kind kind = propagate(s, t, n, first, timer);
    if (kind == INNER || kind == OBJECT)
        kind = settle(s, t, depth + 1, first, timer);
    return t->changes.failed ? HALTED : kind;
}

static void release(search *s) { free(((triangulator *)s->state)->changes.at); }

/* Each site's list of simplices descends. It is filled up to whole groups with a number that is
 * never free. A facet has at most one simplex for each point, so a word has room for a list. */
static bool list_fillers(search *s, triangulator *t) {
    int size = t->group.size, entries = t->simplices * size;
    int32_t *count = POOL_NEW(&s->memory, int32_t, t->site_count);
    t->first_filler = POOL_NEW(&s->memory, int32_t, t->site_count + 1);
    t->fillers = POOL_NEW(&s->memory, int32_t, entries + GROUP * t->site_count);
    t->needs_earlier = POOL_NEW(&s->memory, word, t->simplices);
    if (s->memory.failed)
        return false;
    for (int i = 0; i < entries; i++)
        count[t->sites[i]] += t->sites[i] != 0;
    for (int site = 0; site < t->site_count; count[site++] = 0)
        t->first_filler[site + 1] =
            t->first_filler[site] + (count[site] + GROUP - 1) / GROUP * GROUP;
    for (int i = 0; i < t->first_filler[t->site_count]; i++)
        t->fillers[i] = t->simplices;
    for (int i = entries - 1; i >= 0; i--)
        if (t->sites[i]) {
            t->fillers[t->first_filler[t->sites[i]] + count[t->sites[i]]++] = i / size;
            t->needs_earlier[i / size] |= count[t->sites[i] ^ 1] ? 0 : bit(i % size);
        }
    return true;
}

status VARIANT(make_simplices)(search *s, arguments *input) {
    triangulator *t = POOL_NEW(&s->memory, triangulator, 1);
    status result = t ? point_group_open(&t->group, input, &s->memory) : NO_MEMORY;
    if (result != OK)
        return result;
    const point_group *g = &t->group;
    int simplices = t->simplices = g->sets, words = t->words = words_for(simplices + 1);
    t->site_count = 2 + 2 * number_in(input, "facets", 0, MAX_SIMPLICES * MAX_SPATIAL_POINTS);
    int_array sites = array_in(input, "sites", 0, t->site_count - 1);
    int_array least = array_in(input, "least", 0, simplices - 1);
    int_array circuits = array_in(input, "circuits", ANY_VALUE);
    int last_start = number_in(input, "last_start", -1, simplices - 1);
    t->tallies = flag_in(input, "tallies");
    s->max_depth = number_in(input, "most_simplices", 1, simplices + 1);
    if (input->faulty || sites.size != (size_t)(simplices * g->size) ||
        least.size != (size_t)simplices)
        return BAD_INPUT;
    t->sites = sites.at, t->least = least.at;
    t->fits = POOL_NEW(&s->memory, word *, simplices);
    t->nodes = POOL_NEW(&s->memory, node, s->max_depth + 1);
    t->is_taken = POOL_NEW(&s->memory, word, words);
    t->taken = POOL_NEW(&s->memory, int32_t, s->max_depth);
    t->settled = POOL_NEW(&s->memory, int32_t, s->max_depth);
    t->doubtful = POOL_NEW(&s->memory, int32_t, s->max_depth * g->size + 1);
    t->filled_by = POOL_NEW(&s->memory, int32_t, t->site_count);
    t->lacking = POOL_NEW(&s->memory, int32_t, g->order);
    t->lacking_top = POOL_NEW(&s->memory, lanes, g->blocks);
    if (!overlaps_open(&t->overlaps, circuits, words, &s->memory) || !list_fillers(s, t) ||
        !make_node(s, t, t->nodes))
        return NO_MEMORY;
    for (int i = 0; i < simplices; i++)
        overlaps_add(&t->overlaps, i, g->keys[i]);
    for (int site = 0; site < t->site_count; site++)
        t->filled_by[site] = simplices; /* which is never taken */
    for (int element = 0; element < g->order; element++)
        t->lacking[element] = SAME;
    for (int i = 0; i < simplices; i++)
        set_add(t->nodes->free, i);
    t->nodes->last_child = last_start;
    s->cells = simplices, s->state = t;
    s->child = child, s->write = write_cells, s->write_known = write_known, s->release = release;
    return OK;
}
