#include "kernel_table.h"

const kernel VARIANT(kernels)[] = {
    {"designs", .make_search = VARIANT(make_designs)},
    {"incidence", .make_search = VARIANT(make_incidence)},
    {"small_trees", .make_search = VARIANT(make_small_trees)},
    {"plane_graphs", .make_search = VARIANT(make_plane_graphs)},
    {"sweep", .compute = VARIANT(sweep_triangulations)},
    {"triangulations", .make_search = VARIANT(make_triangulations)},
    {"listed_group", .make_canon = VARIANT(make_listed_group)},
    {"rows_and_columns", .make_canon = VARIANT(make_rows_and_columns)},
#if FIXED_WORDS == 1 /* these have no bitsets, or only of one word */
    {"large_trees", .make_search = VARIANT(make_large_trees)},
    {"generated_group", .make_canon = VARIANT(make_generated_group)},
    {"automorphisms", .compute = VARIANT(find_graph_automorphisms)},
    {"kirchhoff", .compute = VARIANT(count_spanning_trees)},
    {"acyclic", .make_search = VARIANT(make_acyclic)},
    {"row_major", .make_search = VARIANT(make_row_major)},
    {"given_relations", .make_search = VARIANT(make_given_relations)},
    {"relabelling", .make_canon = VARIANT(make_relabelling)},
#endif
    {0},
};
