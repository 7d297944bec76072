/* The entry points of one variant. Each file documents its own arguments. */
#ifndef SATENUM_KERNEL_TABLE_H
#define SATENUM_KERNEL_TABLE_H

#include "kernels.h"
#include "variant.h"

search_maker VARIANT(make_acyclic), VARIANT(make_row_major), VARIANT(make_given_relations),
    VARIANT(make_designs), VARIANT(make_incidence), VARIANT(make_small_trees),
    VARIANT(make_large_trees), VARIANT(make_plane_graphs), VARIANT(make_triangulations);
canon_maker VARIANT(make_listed_group), VARIANT(make_generated_group), VARIANT(make_relabelling),
    VARIANT(make_rows_and_columns);
computation VARIANT(find_graph_automorphisms), VARIANT(count_spanning_trees),
    VARIANT(sweep_triangulations);

#endif
