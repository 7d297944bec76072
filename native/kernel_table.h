/* The constructors of one variant. Each file documents its own arguments. */
#ifndef SATENUM_KERNEL_TABLE_H
#define SATENUM_KERNEL_TABLE_H

#include "kernels.h"
#include "variant.h"

status VARIANT(make_acyclic)(search *, arguments);
status VARIANT(make_row_major)(search *, arguments);
status VARIANT(make_given_relations)(search *, arguments);
status VARIANT(make_designs)(search *, arguments);
status VARIANT(make_plane_trees)(search *, arguments);
status VARIANT(make_triangulations)(search *, arguments);
status VARIANT(make_listed_group)(canon *, arguments);
status VARIANT(make_relabelling)(canon *, arguments);
status VARIANT(make_rows_and_columns)(canon *, arguments);

#endif
