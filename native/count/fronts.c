/* Counts the triangulations of points in any dimension, by merging those with the same front.
 *
 * The front of some simplices is their open sites, in the words of search/simplices.c. It bounds
 * the space that is still empty, and so decides how that can be filled. A step fills the first open
 * site with a simplex that crosses no facet of the front. A finished triangulation idles to the
 * last step.
 *
 * Arguments: the `keys` of the simplices, their `sites` with `size` for each, the `circuits`, the
 * keys of the `facets`, and the number of `steps`. Site 1 is the only open one at the start, and
 * the first `starts` simplices fill it. Facet f has the sites 2f + 2 and 2f + 3. The rest is as in
 * count/layers.h, and a label is one more than the number of a simplex. */
#include "circuits.h"
#include "count/layers.h"

typedef struct {
    machine machine;
    int words, size;
    bool is_last_step;
    int_array keys;
    const int32_t *sites;
    int32_t *first_filler, *fillers;
    overlaps overlaps;
    word *fits; /* by simplex: the sites that it does not cross, or 0 if that is not yet known */
    word *next;
} front;

static status open_step(machine *base, int step, size_t states, int *words_before) {
    (void)states;
    ((front *)base)->is_last_step = step + 1 == base->steps;
    *words_before = base->words;
    return OK;
}

/* Bit 0 of a state is always set. */
static void expand(machine *base, const word *key, sink *to) {
    front *f = (front *)base;
    int words = WORDS(f), open = set_next(key, 1, words);
    if (open < 0) {
        emit(to, key, 0);
        return;
    }
    for (int i = f->first_filler[open]; i < f->first_filler[open + 1]; i++) {
        int simplex = f->fillers[i];
        word *fits = f->fits + (size_t)simplex * (size_t)words, crossed = 0;
        if (!*fits)
            find_fitting(&f->overlaps, key_at(f->keys, (size_t)simplex), fits);
        for (int w = 0; w < words; w++)
            crossed |= (f->next[w] = key[w]) & ~fits[w];
        if (crossed)
            continue;
        for (const int32_t *site = f->sites + simplex * f->size, *stop = site + f->size;
             site < stop; site++)
            if (*site)
                f->next[*site >> 6] ^= bit(set_has(key, *site) ? *site : *site ^ 1);
        f->next[0] &= ~bit(1);
        if (!f->is_last_step || set_next(f->next, 1, words) < 0)
            emit(to, f->next, (word)simplex + 1);
    }
}

status VARIANT(count_by_fronts)(arguments *input, int_list *out, pool *memory, watch *timer) {
    front f = {.size = number_in(input, "size", 1, MAX_SPATIAL_POINTS),
               .keys = array_in(input, "keys", ANY_VALUE)};
    int_array facets = array_in(input, "facets", ANY_VALUE),
              circuits = array_in(input, "circuits", ANY_VALUE);
    int simplices = (int)(f.keys.size / 2), site_count = 2 + (int)facets.size;
    int_array sites = array_in(input, "sites", 0, site_count - 1);
    int starts = number_in(input, "starts", 0, simplices),
        steps = number_in(input, "steps", 1, INT32_MAX);
    if (input->faulty || sites.size != (size_t)simplices * (size_t)f.size)
        return BAD_INPUT;
    if (!fits_variant(site_count))
        return OTHER_WIDTH;
    f.words = words_for(site_count), f.sites = sites.at;
    f.first_filler = POOL_NEW(memory, int32_t, site_count + 1);
    f.fillers = POOL_NEW(memory, int32_t, sites.size);
    f.fits = POOL_NEW(memory, word, (size_t)simplices * (size_t)f.words);
    f.next = POOL_NEW(memory, word, f.words);
    word *start = POOL_NEW(memory, word, f.words);
    if (!overlaps_open(&f.overlaps, circuits, f.words, memory))
        return NO_MEMORY;
    for (int site = 2; site < site_count; site++)
        overlaps_add(&f.overlaps, site, key_at(facets, (size_t)site / 2 - 1));

    /* The starts all cover one point, so they fill no later site. */
    f.first_filler[1] = starts;
    for (int i = starts * f.size; i < (int)sites.size; i++)
        f.first_filler[f.sites[i]]++;
    for (int site = 0; site < site_count; site++)
        f.first_filler[site + 1] += f.first_filler[site];
    for (int i = starts * f.size; i < (int)sites.size; i++)
        f.fillers[--f.first_filler[f.sites[i]]] = i / f.size;
    for (int simplex = 0; simplex < starts; simplex++)
        f.fillers[--f.first_filler[1]] = simplex;
    *start = bit(0) | bit(1);
    f.machine = (machine){.steps = steps,
                          .start = start,
                          .words = f.words,
                          .growth_bits = 17,
                          .expand = expand,
                          .open_step = open_step};
    return VARIANT(run_machine)(&f.machine, input, out, timer);
}
