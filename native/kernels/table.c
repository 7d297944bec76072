/* The entry points of one variant. Each file documents its own arguments. */
#include "cpsat/rows.h"
#include "kernels/kernels.h"
#include "lazy/lazy.h"
#include "orbits/block_orbits.h"
#include "variant.h"

search_maker VARIANT(make_acyclic), VARIANT(make_row_major), VARIANT(make_given_relations),
    VARIANT(make_augmented_graphs), VARIANT(make_augmented_axis), VARIANT(make_forests),
    VARIANT(make_regular_graphs), VARIANT(make_designs), VARIANT(make_incidence),
    VARIANT(make_small_trees), VARIANT(make_large_trees), VARIANT(make_plane_graphs),
    VARIANT(make_triangulations), VARIANT(make_simplices), VARIANT(make_cover_search),
    VARIANT(make_seed_search), VARIANT(make_resolutions);
canon_maker VARIANT(make_listed_group), VARIANT(make_generated_group), VARIANT(make_relabelling),
    VARIANT(make_rows_and_columns), VARIANT(make_axes), VARIANT(make_column_values),
    VARIANT(make_subsets), VARIANT(make_tables), VARIANT(make_point_group);
computation list_triple_seeds, VARIANT(find_copies), VARIANT(find_graph_automorphisms),
    VARIANT(find_group_orders), VARIANT(find_canonical_orders), VARIANT(find_matrix_forms),
    VARIANT(find_equitable_cells), VARIANT(find_components), VARIANT(find_ball_hashes),
    VARIANT(count_spanning_trees), VARIANT(sweep_triangulations), VARIANT(sweep_plane_graphs),
    VARIANT(count_by_fronts), VARIANT(count_solutions_of_sums),
    VARIANT(measure_states), find_narrow_order, count_by_splitting, VARIANT(test_partial_objects);

const kernel VARIANT(kernels)[] = {
    {"designs", .make_search = VARIANT(make_designs)},
    {"incidence", .make_search = VARIANT(make_incidence)},
    {"small_trees", .make_search = VARIANT(make_small_trees)},
    {"plane_graphs", .make_search = VARIANT(make_plane_graphs)},
    {"sweep", .compute = VARIANT(sweep_triangulations)},
    {"plane_sweep", .compute = VARIANT(sweep_plane_graphs)},
    {"fronts", .compute = VARIANT(count_by_fronts)},
    {"triangulations", .make_search = VARIANT(make_triangulations)},
    {"listed_group", .make_canon = VARIANT(make_listed_group)},
    {"rows_and_columns", .make_canon = VARIANT(make_rows_and_columns)},
#if !FIXED_WORDS /* the length of these keys changes from step to step */
    {"sums", .compute = VARIANT(count_solutions_of_sums)},
    {"state_bits", .compute = VARIANT(measure_states)},
#endif
#if FIXED_WORDS == 1 /* these have no bitsets, or only of one word */
    {"large_trees", .make_search = VARIANT(make_large_trees)},
    {"simplices", .make_search = VARIANT(make_simplices)},
    {"point_group", .make_canon = VARIANT(make_point_group)},
    {"generated_group", .make_canon = VARIANT(make_generated_group)},
    {"automorphisms", .compute = VARIANT(find_graph_automorphisms)},
    {"group_orders", .compute = VARIANT(find_group_orders)},
    {"lazy", .compute = test_lazily},
    {"simplify", .compute = simplify_rows},
    {"question", .compute = write_question},
    {"planar", .compute = test_planarity},
    {"cover", .make_search = VARIANT(make_cover_search)},
    {"seeds", .make_search = VARIANT(make_seed_search)},
    {"resolutions", .make_search = VARIANT(make_resolutions)},
    {"triple_seeds", .compute = list_triple_seeds},
    {"copies", .compute = VARIANT(find_copies)},
    {"least_images", .compute = find_least_images},
    {"block_orbits", .compute = list_block_orbits},
    {"orbit_design", .compute = find_orbit_design},
    {"equitable_cells", .compute = VARIANT(find_equitable_cells)},
    {"components", .compute = VARIANT(find_components)},
    {"ball_hashes", .compute = VARIANT(find_ball_hashes)},
    {"canonical_orders", .compute = VARIANT(find_canonical_orders)},
    {"matrix_forms", .compute = VARIANT(find_matrix_forms)},
    {"narrow_order", .compute = find_narrow_order},
    {"polygons", .compute = count_by_splitting},
    {"kirchhoff", .compute = VARIANT(count_spanning_trees)},
    {"acyclic", .make_search = VARIANT(make_acyclic)},
    {"row_major", .make_search = VARIANT(make_row_major)},
    {"given_relations", .make_search = VARIANT(make_given_relations)},
    {"augmented_graphs", .make_search = VARIANT(make_augmented_graphs)},
    {"augmented_axis", .make_search = VARIANT(make_augmented_axis)},
    {"forests", .make_search = VARIANT(make_forests)},
    {"regular_graphs", .make_search = VARIANT(make_regular_graphs)},
    {"partial_objects", .compute = VARIANT(test_partial_objects)},
    {"relabelling", .make_canon = VARIANT(make_relabelling)},
    {"axes", .make_canon = VARIANT(make_axes)},
    {"column_values", .make_canon = VARIANT(make_column_values)},
    {"subsets", .make_canon = VARIANT(make_subsets)},
    {"tables", .make_canon = VARIANT(make_tables)},
#endif
    {0},
};
