/* The numbers that the C and the Python must agree on. Python reads each from satenum._native. */
#ifndef SATENUM_SHARED_H
#define SATENUM_SHARED_H

/* clang-format off */
#define SHARED_CONSTANTS(X)                                                                        \
    /* The sizes that the code is built for. */                                                    \
    X(MAX_ROWS, 256)             /* of a matrix under row and column permutations */               \
    X(MAX_COLUMNS, 2048)                                                                           \
    X(MAX_POINTS, 128)           /* in the plane */                                                \
    X(MAX_SPATIAL_POINTS, 64)    /* whose simplices are cells */                                   \
    X(MAX_SIMPLICES, 1 << 16)    /* that such points span */                                       \
    X(MAX_POINT_GROUP, 1 << 17)  /* the order of a group in canon/point_group.h */                 \
    X(MAX_VERTICES, 64)          /* of a relation */                                               \
    X(MAX_SEARCH_VERTICES, 16)   /* of a relation in its own search */                             \
    X(MAX_CLOSURE_VERTICES, 12)  /* of a relation in the closure method */                         \
    X(MAX_GROUP_CELLS, 4096)     /* under a group that is given by generators */                   \
    X(MAX_AXIS_POINTS, 64)       /* of all axes together, in canon/axes.c */                       \
    X(MAX_SUBSET_POINTS, 16)     /* in canon/subsets.c */                                          \
    X(MAX_TABLE_ROWS, 256)       /* in canon/column_values.c */                                    \
    X(MAX_TABLE_COLUMNS, 64)                                                                       \
    X(MAX_TABLE_VALUES, 32)                                                                        \
    X(MAX_LISTED_ORDER, 2048)    /* of a group whose orbits of blocks are generated */             \
    X(MAX_TUPLES, 1 << 24)       /* v to the power t, for such orbits */                           \
    X(MAX_ORBIT_LAM, 255)        /* of a design that is looked for among them */                   \
    X(MAX_ELEMENTS, 64)          /* in all the sets of a structure */                              \
    X(MAX_ARITY, 6)                                                                                \
    X(PRIME_BITS, 28)            /* of a modulus in count/kirchhoff.c */                           \
    X(PAIR_WORDS, 2)             /* of a set of pairs, in search/augmentation/edge_bounds.h */           \
    X(MAX_SPARSE_VERTICES, 32)   /* of forests and regular graphs */                                  \
    X(MAX_SUBARRAY, 1024)            /* the cells of one index, in search/augmentation/subarrays.c */            \
    X(MAX_STRUCTURE_COLOURS, 4096) /* in search/augmentation/structure.c */                              \
    /* What search/augmentation/new_vertex.h builds, and how connected it can make it. */                 \
    X(AUGMENTS_GRAPH, 0)                                                                              \
    X(AUGMENTS_TOURNAMENT, 1)                                                                         \
    X(AUGMENTS_DIGRAPH, 2)                                                                            \
    X(AUGMENTS_MATRIX, 3)                                                                             \
    X(MOST_CONNECTIVITY, 4)                                                                        \
    X(MAX_RELABELLED_POINTS, 64) /* in count/relabel.c */                                          \
    X(MAX_SWEPT_POINTS, 63)      /* in count/plane_sweep.c */                                      \
    X(LAYERS_ADVANCE, 0)         /* the tasks in count/layers.h */                                 \
    X(LAYERS_ESTIMATE, 1)                                                                          \
    X(LAYERS_SAMPLE, 2)                                                                            \
    X(SHARDS, 128)                                                                                 \
    /* Checkpoints hold these, so they must never change. */                                       \
    X(FRONTIER_CHOICE, 2)        /* in a frontier, a 1 whose 0 is still to come */                 \
    X(LEAN_TREE, 1 << 30)        /* the first key of the faster tree of designs */                 \
    X(ROW_KEY_BITS, 15)          /* of a row, in search/relations/acyclic.c */                     \
    X(SHARD_HEADER, 3)           /* the numbers before the states of a shard, in count/layers.h */ \
    X(KIND_CONNECTED, 1)         /* the flags of a relation in a tally */                          \
    X(KIND_NO_OTHER_ENDOMORPHISM, 2)                                                               \
    X(TERM_RIGID, 0)             /* the kinds of term in search/relations/closures.h */            \
    X(TERM_CLASSES, 1)                                                                             \
    X(TERM_LABELLED, 2)                                                                            \
    /* The tasks in search/relations/relations.h. */                                               \
    X(TASK_PLAIN, 0)                                                                               \
    X(TASK_STATISTICS, 1)                                                                          \
    X(TASK_CLOSURES, 2) \
    X(TASK_ORDERS, 3)                                                                            \
    /* The kinds of formula and of step in search/laws/laws.h. */                                  \
    X(FORMULA_EQUAL, 0)                                                                            \
    X(FORMULA_AMONG, 1)                                                                            \
    X(FORMULA_COUNTED, 2)                                                                          \
    X(STEP_EACH, 0)                                                                                \
    X(STEP_HOLDERS, 1)                                                                             \
    X(STEP_SAME, 2)                                                                                \
    X(STEP_LOOK_UP, 3)                                                                             \
    X(STEP_UNLESS, 4)
/* clang-format on */

#define AS_ENUMERATOR(name, value) name = value,
enum { SHARED_CONSTANTS(AS_ENUMERATOR) };

#endif
