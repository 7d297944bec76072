/* Builds a search or a canonicity test by name, in the best variant for this CPU and input. */
#ifndef SATENUM_KERNELS_H
#define SATENUM_KERNELS_H

#include "canon/canon.h"
#include "search/search.h"

/* One of the two constructors is set. They allocate from the pool of the object they fill. */
typedef struct {
    const char *name;
    status (*make_search)(search *, arguments);
    status (*make_canon)(canon *, arguments);
} kernel;

/* "avx2" or "portable": what runs here unless the caller insists on `portable`. */
const char *instruction_set(bool portable);

/* The object must be freed afterwards, whatever the result. A search that is given `symmetry`
 * keeps canonical objects only. */
status search_open(search *, const char *name, arguments, canon *symmetry, bool portable);
status canon_open(canon *, const char *name, arguments, bool portable);

#endif
