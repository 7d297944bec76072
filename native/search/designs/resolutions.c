/* Resolutions with up to 64 blocks, a point at a time.
 *
 * A point is a word with a bit for each of its blocks, one in each parallel class, and the first
 * block has the highest bit. Any two points have `lam` blocks in common, so the points are an
 * equidistant code (Semakov and Zinoviev, 1968). A node keeps all words that could still follow its
 * own, in descending order, and a child's key is its place among them. The next point lies in the
 * first block that is not full.
 *
 * Arguments: `v`, `k`, `lam` and the number of `classes`. It needs the canonicity test. */
#include <stdlib.h>

#include "bits.h"
#include "search/search.h"
#include "variant.h"

/* A test costs as much as filtering some thousand words. So a node is tested before its list is
 * made if that would take longer, and afterwards if the list promises many nodes. */
enum { LONG_LIST = 4000, FERTILE_LIST = 120, COUNTED = 3 };

typedef struct {
    word point;
    word alike;            /* the classes that have been the same as the next one so far */
    word at_least[64 + 1]; /* for z from 0 to k, the blocks with z points or more */
    word *candidates;
    size_t count, capacity, children;
} node;

typedef struct {
    int v, k, lam, classes, size, blocks; /* A class has `size` blocks. */
    node *nodes;
} resolver;

static bool reserve(node *n, size_t count) {
    if (count <= n->capacity)
        return true;
    word *grown = realloc(n->candidates, 2 * count * sizeof *grown);
    if (grown)
        n->candidates = grown, n->capacity = 2 * count;
    return grown != NULL;
}

/* The first point is in the first block of each class. This lists all that can follow it. */
static bool list_words(const resolver *r, node *n, int class, word start, int shared) {
    if (shared > r->lam || shared + r->classes - class < r->lam)
        return true;
    if (class == r->classes)
        return reserve(n, n->count + 1) && (n->candidates[n->count++] = start);
    for (int block = 0; block < r->size; block++)
        if (!list_words(r, n, class + 1, start | bit(63 - class * r->size - block),
                        shared + !block))
            return false;
    return true;
}

static void write_points(const search *s, int depth, uint8_t *cells) {
    const resolver *r = s->state;
    for (int point = 0; point < depth; point++)
        for (int block = 0; block < r->blocks; block++)
            *cells++ = r->nodes[point + 1].point >> (63 - block) & 1;
}

static child_kind tested(search *s, int depth, child_kind kind, watch *timer) {
    memset(s->scratch, UNSET, (size_t)s->cells);
    write_points(s, depth, s->scratch);
    verdict result = s->symmetry->test(s->symmetry, s->scratch, timer);
    return result == CANONICAL ? kind : result == BEATEN ? EMPTY : HALTED;
}

/* Whether each block has as many candidates as it lacks points, as far as a few are counted. */
static bool candidates_suffice(const resolver *r, const node *n) {
    word more_than[COUNTED] = {0}, short_of = 0;
    for (size_t i = 0; i < n->count; i++) {
        for (int m = COUNTED - 1; m > 0; m--)
            more_than[m] |= more_than[m - 1] & n->candidates[i];
        more_than[0] |= n->candidates[i];
    }
    for (int m = 0; m < min_int(COUNTED, r->k); m++)
        short_of |= n->at_least[0] & ~n->at_least[r->k - m] & ~more_than[m];
    return !short_of;
}

static size_t filter(const word *restrict from, size_t count, word point, word full, int lam,
                     word *restrict to) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        to[kept] = from[i];
        kept += (popcount(from[i] & point) == lam) & !(from[i] & full);
    }
    return kept;
}

/* In a canonical resolution the classes descend, and so do the blocks in each. */
static inline bool keeps_order(const resolver *r, const node *parent, node *n) {
    word opened = n->point & ~parent->at_least[1] & ~r->nodes[1].point;
    bool descends = !(opened << 1 & ~parent->at_least[1]);
    n->alike = parent->alike;
    for (word rest = parent->alike; rest && descends; rest &= rest - 1) {
        word from_class = n->point << lowest_bit(rest) * r->size;
        word own = from_class >> (64 - r->size), next = from_class << r->size >> (64 - r->size);
        descends = own >= next;
        n->alike ^= own > next ? rest & -rest : 0;
    }
    return descends;
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    resolver *r = s->state;
    node *parent = &r->nodes[depth], *n = parent + 1;
    for (;; ++*key, timer->budget -= 5) {
        if (*key >= parent->children)
            return NO_CHILD;
        n->point = parent->candidates[*key];
        if (keeps_order(r, parent, n))
            break;
    }
    for (int z = 1; z <= r->k; z++)
        n->at_least[z] = parent->at_least[z] | (parent->at_least[z - 1] & n->point);
    if (depth + 1 == r->v)
        return tested(s, r->v, OBJECT, timer);

    size_t later = parent->count - (size_t)*key - 1, lacking = (size_t)(r->v - depth - 1);
    bool is_tested_first = later >= LONG_LIST && !s->seeking;
    child_kind kind = is_tested_first ? tested(s, depth + 1, INNER, timer) : INNER;
    if (kind != INNER)
        return kind;
    n->count = 0;
    if (depth ? !reserve(n, later + 1) : !list_words(r, n, 0, 0, 0))
        return HALTED;
    if (depth)
        n->count = filter(parent->candidates + *key + 1, later, n->point, n->at_least[r->k], r->lam,
                          n->candidates);
    timer->budget -= (int64_t)(later + n->count);
    if (n->count < lacking || !candidates_suffice(r, n))
        return EMPTY;

    /* The first block that is not full must get all its further points from the children. */
    word first = bit(63 - __builtin_clzll(n->at_least[0] & ~n->at_least[r->k]));
    for (n->children = 0; n->children < n->count && n->candidates[n->children] & first;)
        n->children++;
    for (int z = r->k - 1; !(n->at_least[z] & first) && n->children; z--)
        n->children--;
    bool is_fertile = n->count >= FERTILE_LIST && !s->seeking;
    return is_fertile && !is_tested_first ? tested(s, depth + 1, INNER, timer) : INNER;
}

static uint64_t key_count(const search *s, int depth) {
    return ((const resolver *)s->state)->nodes[depth].children;
}

static void release(search *s) {
    resolver *r = s->state;
    for (int depth = 0; depth <= r->v; depth++)
        free(r->nodes[depth].candidates);
}

status VARIANT(make_resolutions)(search *s, arguments *input) {
    int v = number_in(input, "v", 4, MAX_ROWS), k = number_in(input, "k", 2, min_int(v / 2, 64));
    int classes = number_in(input, "classes", 2, 64 / max_int(v / k, 1));
    int lam = number_in(input, "lam", 1, classes - 1);
    if (input->faulty || !s->symmetry)
        return BAD_INPUT;
    resolver *r = POOL_NEW(&s->memory, resolver, 1);
    node *nodes = POOL_NEW(&s->memory, node, v + 1);
    if (s->memory.failed || !reserve(nodes, 1))
        return NO_MEMORY;
    *r = (resolver){v, k, lam, classes, v / k, classes * (v / k), nodes};
    for (int depth = 0; depth <= v; depth++)
        nodes[depth].at_least[0] = ~(word)0 << (64 - r->blocks);
    nodes->count = nodes->children = 1, *nodes->candidates = 0;
    nodes->alike = bit(classes - 1) - 1;
    for (int class = 0; class < classes; class ++)
        *nodes->candidates |= bit(63 - class * r->size);
    s->cells = v * r->blocks, s->max_depth = v, s->state = r;
    s->child = child, s->key_count = key_count, s->release = release;
    s->write = s->write_known = write_points;
    return OK;
}
