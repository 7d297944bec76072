#include "kernel_table.h"

const kernel VARIANT(kernels)[] = {
    {"designs", .make_search = VARIANT(make_designs)},
    {"plane_trees", .make_search = VARIANT(make_plane_trees)},
    {"triangulations", .make_search = VARIANT(make_triangulations)},
    {"listed_group", .make_canon = VARIANT(make_listed_group)},
    {"rows_and_columns", .make_canon = VARIANT(make_rows_and_columns)},
#if FIXED_WORDS == 1 /* a relation's row is one word, so these have no other variant */
    {"acyclic", .make_search = VARIANT(make_acyclic)},
    {"row_major", .make_search = VARIANT(make_row_major)},
    {"given_relations", .make_search = VARIANT(make_given_relations)},
    {"relabelling", .make_canon = VARIANT(make_relabelling)},
#endif
    {0},
};
