/* The values that the cells of the next step can take: one subarray from each orbit of a group.
 *
 * Subarrays are sets of places, and are found in descending order by propagation. If they are few,
 * all are listed and the orbits are traced in that list. Where all indices have alike subarrays,
 * the next step then need only try those of this list. If they are many, the search for any model
 * finds the largest of each orbit, a page at a time. Either way a subarray is known by its number.
 */
#ifndef SATENUM_SUBARRAYS_H
#define SATENUM_SUBARRAYS_H

#include "search/model/model_search.h"
#include "variant.h"

typedef struct {
    word *at;
    size_t count, capacity;
} subarray_list;

typedef struct subarrays {
    /* Set by the owner. */
    int size, words;
    int_array cells; /* the DIMACS literal at each place */
    int32_t *weight; /* by place: what a 1 there adds to the degree of the new index */
    int blocks;      /* A subarray is so many equal runs, which can be exchanged and so descend. */
    int_list moves;  /* generators of the group, each as the image of every place */

    bool is_listed; /* whether `all` has every subarray */
    subarray_list all, page;
    uint64_t first; /* the number of the page's first subarray */
    model_search *search;
    canon test;
    int32_t order[MAX_SUBARRAY];
} subarrays;

#define list_subarrays VARIANT(list_subarrays)
#define keep_orbit_leaders VARIANT(keep_orbit_leaders)
#define find_subarray VARIANT(find_subarray)
#define free_subarrays VARIANT(free_subarrays)

/* Starts anew, on the values in the store. Subarrays that weigh more than `most` may be left out,
 * and so may any that the `earlier` step lacked. False means that it was halted, here and below. */
bool list_subarrays(subarrays *, store *, const subarrays *earlier, int most, watch *);

/* The second half of a start, once the `moves` are set. */
bool keep_orbit_leaders(subarrays *, watch *);

/* Sets *found to the subarray with this number, or to NULL if there are fewer. The store must be as
 * it was at the start, and `model` is the arguments from which it was loaded. */
bool find_subarray(subarrays *, uint64_t number, const word **found, const store *,
                   const arguments *model, watch *);

void free_subarrays(subarrays *);

#endif
