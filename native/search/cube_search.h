/* What the searches over a model's cells have in common: they give the objects in descending order.
 *
 * What is left of such a search is told by a frontier, which is values for the leading cells, and
 * not by a path in its tree. It is therefore free to prune whenever and however it likes, and no
 * checkpoint depends on that. */
#ifndef SATENUM_CUBE_SEARCH_H
#define SATENUM_CUBE_SEARCH_H

#include "canon/canon.h"
#include "lazy/lazy.h"

/* The first member of each search. */
typedef struct {
    int cells;
    bool done;
    bool learns;     /* set by the owner: whether to learn from conflicts, if the search can */
    uint8_t *vector; /* room for one, which is free between calls */
    lazy_set *lazy;
} cube_search;

typedef struct {
    size_t size; /* of the search, which starts as zeros */

    /* The search must be freed whatever the result. */
    status (*open)(cube_search *, arguments *, canon *symmetry);
    void (*free)(cube_search *);

    /* Starts on the objects that have the first `fixed` values, and are not greater than all. */
    status (*seek)(cube_search *, const uint8_t *values, int length, int fixed, watch *);

    /* Searches until `capacity` objects are found, the watch's slice is over or none is left. With
     * `out` NULL, objects are only counted. *found is right whatever the result. */
    status (*next)(cube_search *, uint8_t *out, uint64_t capacity, uint64_t *found, watch *);

    /* Writes the frontier of a search that is not done, and returns its length. */
    int (*frontier)(const cube_search *, uint8_t *values);

    /* Ends the search if the values so far are not those of a canonical vector. */
    status (*test)(cube_search *, watch *);

    /* Adds a clause, which every wanted object satisfies. A seek must follow. */
    status (*learn)(cube_search *, int_array clause);
} cube_search_kind;

extern const cube_search_kind MODEL_SEARCH, LAW_SEARCH;

#endif
