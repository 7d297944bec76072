#include "canon/cosets.h"

#include <string.h>

void canoniser_init(canoniser *up, int cells, pool *memory) {
    up->cells = POOL_NEW(memory, uint8_t, cells);
    up->path = POOL_NEW(memory, int32_t, cells);
    up->spare = POOL_NEW(memory, int32_t, cells);
}

/* Takes larger and larger images, up to the canonical one or to the first that is above `enough`.
 */
static status climb(canon *c, canoniser *up, const uint8_t *source, const int32_t *start,
                    const uint8_t *enough, watch *timer) {
    for (int i = 0; i < c->cells; i++)
        up->path[i] = start ? start[i] : i;
    for (;;) {
        for (int i = 0; i < c->cells; i++)
            up->cells[i] = source[up->path[i]];
        if (enough && memcmp(up->cells, enough, (size_t)c->cells) > 0)
            return OK;
        verdict result = must_stop(timer, 3 * c->cells) ? UNDECIDED : c->test(c, up->cells, timer);
        if (result != BEATEN)
            return result == CANONICAL ? OK : why_halted(timer);
        int32_t *earlier = up->path;
        up->path = up->spare;
        up->spare = earlier;
        for (int i = 0; i < c->cells; i++)
            up->path[i] = earlier[c->witness[i]];
    }
}

status canonise(canon *c, canoniser *up, const uint8_t *source, const int32_t *start,
                watch *timer) {
    return climb(c, up, source, start, NULL, timer);
}

typedef struct {
    canon inner;
    int_array cosets;
    canoniser own, image;
    uint32_t *factors;
} extension;

static int stage(const canon *c, int prefix) {
    const canon *inner = &((const extension *)c->state)->inner;
    return inner->stage(inner, prefix);
}

static verdict test(canon *c, const uint8_t *cells, watch *timer) {
    extension *e = c->state;
    size_t size = (size_t)c->cells;
    verdict result = e->inner.test(&e->inner, cells, timer);
    c->witness = e->inner.witness;
    if (result != CANONICAL || memchr(cells, UNSET, size))
        return result;
    for (size_t at = 0; at < e->cosets.size; at += size) {
        if (climb(&e->inner, &e->image, cells, e->cosets.at + at, cells, timer) != OK)
            return UNDECIDED;
        c->witness = e->image.path;
        if (memcmp(e->image.cells, cells, size) > 0)
            return BEATEN;
    }
    return CANONICAL;
}

/* A coset holds automorphisms if it keeps the canonical form, and then as many as the subgroup. */
static status stabiliser(canon *c, const uint8_t *cells, watch *timer) {
    extension *e = c->state;
    size_t size = (size_t)c->cells;
    status result = canonise(&e->inner, &e->own, cells, NULL, timer);
    uint32_t keeping = 1;
    for (size_t at = 0; result == OK && at < e->cosets.size; at += size) {
        result = canonise(&e->inner, &e->image, cells, e->cosets.at + at, timer);
        keeping += !memcmp(e->image.cells, e->own.cells, size);
    }
    if (result != OK || (result = e->inner.stabiliser(&e->inner, e->own.cells, timer)) != OK)
        return result;
    memcpy(e->factors, e->inner.factors, (size_t)e->inner.factor_count * sizeof *e->factors);
    e->factors[e->inner.factor_count] = keeping;
    c->factors = e->factors;
    c->factor_count = e->inner.factor_count + 1;
    return OK;
}

status add_cosets(canon *c, int_array cosets) {
    if (!c->cells || c->word || cosets.size % (size_t)c->cells ||
        !all_within(cosets, 0, c->cells - 1))
        return BAD_INPUT;
    extension *e = POOL_NEW(&c->memory, extension, 1);
    if (!e)
        return NO_MEMORY;
    *e = (extension){.inner = *c, .cosets = cosets};
    canoniser_init(&e->own, c->cells, &c->memory);
    canoniser_init(&e->image, c->cells, &c->memory);
    e->factors = POOL_NEW(&c->memory, uint32_t, 2 * c->cells + UINT16_MAX);
    c->stage = stage;
    c->test = test;
    c->stabiliser = stabiliser;
    c->quick_order = NULL;
    c->state = e;
    return c->memory.failed ? NO_MEMORY : OK;
}
