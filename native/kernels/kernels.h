/* Finds a search, canonicity test or computation by name, in the best variant for this CPU and
 * input. */
#ifndef SATENUM_KERNELS_H
#define SATENUM_KERNELS_H

#include "canon/canon.h"
#include "search/search.h"

/* Constructors allocate from the pool of the object that they fill. */
typedef status search_maker(search *, arguments *);
typedef status canon_maker(canon *, arguments *);
typedef status computation(arguments *, int_list *result, pool *scratch, watch *);

/* One of the three is set. */
typedef struct {
    const char *name;
    search_maker *make_search;
    canon_maker *make_canon;
    computation *compute;
} kernel;

/* "avx2" or "portable": what runs here unless the caller insists on `portable`. */
const char *instruction_set(bool portable);

/* The object must be freed afterwards, whatever the result. A search that is given `symmetry`
 * keeps canonical objects only. */
status search_open(search *, const char *name, arguments *, canon *symmetry, bool portable);
status canon_open(canon *, const char *name, arguments *, bool portable);

/* Runs a computation that has no state to keep. The caller frees `result->at`. */
status compute(const char *name, arguments *, int_list *result, watch *, bool portable);

#endif
