#include "kernel_table.h"

const kernel VARIANT(kernels)[] = {
    {"designs", .make_search = VARIANT(make_designs)},
    {"plane_trees", .make_search = VARIANT(make_plane_trees)},
    {"triangulations", .make_search = VARIANT(make_triangulations)},
    {"listed_group", .make_canon = VARIANT(make_listed_group)},
    {"rows_and_columns", .make_canon = VARIANT(make_rows_and_columns)},
    {0},
};
