/* The depth-first walk that every direct search shares: pause, resume, split.
 *
 * A search describes a tree. The children of a node have ascending integer keys that depend on
 * the node alone, and the search keeps one node for each depth, so going back undoes nothing.
 *
 * A piece is a floor, an end and a list of keys. All but the last key lead from the root to a node.
 * The piece is that node's children from the last key on, and all that follows below the path's
 * node at depth `floor`, up to its child with the key `end` unless that is 0. The whole tree has
 * floor 0, end 0 and the keys [first_key]. Checkpoints store pieces, so keys must never change.
 */
#ifndef SATENUM_SEARCH_H
#define SATENUM_SEARCH_H

#include "canon/canon.h"
#include "search/tally.h"

typedef enum {
    NO_CHILD, /* none has this key or a greater one */
    EMPTY,    /* no object lies below this child */
    INNER,    /* the child is now the node at depth + 1 */
    OBJECT,   /* the same, and it is a leaf that `write` can read */
    HALTED,   /* by the watch, or for want of memory; asking again repeats the step */
} child_kind;

typedef struct search {
    /* Set by the constructor. */
    int cells, max_depth;
    uint64_t first_key; /* of the root's children, for a search that starts anew; mostly 0 */
    /* Builds the child of the node at `depth` that has the least key from *key on. */
    child_kind (*child)(struct search *, int depth, uint64_t *key, watch *);
    void (*write)(const struct search *, int depth, uint8_t *cells);
    /* Optional, for a forest whose cells are its adjacency matrix: writes the earlier neighbour of
     * each vertex, or the vertex itself if it has none. It may fill MAX_SPARSE_VERTICES bytes. */
    void (*write_parents)(const struct search *, int depth, uint8_t *parents);
    /* Optional: writes the cells on which all objects below an inner node agree, or some of them.
     * The others are UNSET already. */
    void (*write_known)(const struct search *, int depth, uint8_t *cells);
    /* Optional: if the subtree of the node at `depth` is small, adds its objects to *count. */
    bool (*count_below)(struct search *, int depth, uint64_t *count, watch *);
    /* Optional, if keys have few gaps: a bound above those of the node, or 0 if unknown. Its
     * children can then be dealt out at once, and not only one after another. */
    uint64_t (*key_count)(const struct search *, int depth);
    void (*release)(struct search *); /* optional: frees what is not in the pool */
    void *state;

    canon *symmetry; /* or NULL, to keep every object */
    pool memory;
    tally tally;              /* for a search that gathers more than a count */
    uint64_t order_of_object; /* If `child` sets this, the walk tallies each object under it. */
    /* next_key[d] is one more than the key that led from depth d to d + 1, for d < depth. */
    uint64_t *next_key;
    uint8_t *scratch; /* one vector */
    int depth, floor;
    bool seeking; /* on the way to a piece, where a node needs no test that merely prunes */
    uint64_t end;
    /* Only the nodes at this depth, and leaves above it, whose paths hash to `part` are kept. */
    int part_depth;
    uint64_t part, parts;
} search;

status search_start(search *);
void search_free(search *);

static inline bool search_done(const search *s) { return s->depth < s->floor; }

/* Walks on until `capacity` objects are found, the watch's slice is over or the piece ends.
 * With `out` NULL, objects are only counted. *found is right whatever the result. */
status search_next(search *, uint8_t *out, uint64_t capacity, uint64_t *found, watch *);

/* The same, but each object is written by `write_parents`, in MAX_SPARSE_VERTICES bytes. */
status search_next_parents(search *, uint8_t *out, uint64_t capacity, uint64_t *found, watch *);

/* The same, counting the objects before `target`. On reaching that, it sets *met and is done. */
status search_until(search *, const uint8_t *target, uint64_t *found, bool *met, watch *);

/* The same as `search_next`, for the objects that agree with the cells that are set in `pattern`.
 * It passes over each node that is known to differ, and decides nothing else. */
status search_matching(search *, const uint8_t *pattern, uint8_t *out, uint64_t capacity,
                       uint64_t *found, watch *);

/* A `write_known` for a search that adds edges in ascending order, and can `write` any node. */
void write_leading_edges(const search *, int depth, uint8_t *cells);

/* What is left is the piece with the current floor, this end, and keys 0 to `depth`. */
static inline uint64_t search_piece_end(const search *s) {
    return s->end || !s->key_count ? s->end : s->key_count(s, s->floor);
}

static inline uint64_t search_piece_key(const search *s, int index) {
    return s->next_key[index] - (index < s->depth);
}

/* Steps through the children of the current node without entering them. It stops after an inner
 * one, whose key is then next_key[depth] - 1, or is done. *found is the objects that it passed. */
status search_next_branch(search *, uint64_t *found, watch *);

/* Drops what is left and starts on a piece. After a failure, nothing is left. */
status search_seek(search *, const uint64_t *keys, size_t length, int floor, uint64_t end, watch *);

/* Walks the whole subtrees of some nodes, each given as `depth` keys, until the objects of the next
 * do not fit or the watch's slice is over. *done is how many, and *found the objects in those. */
status search_below(search *, const int32_t *paths, size_t count, int depth, size_t *done,
                    uint8_t *out, uint64_t capacity, uint64_t *found, watch *);

/* So many sampled nodes of one depth had so many inner children and objects, for so much work. */
typedef struct {
    uint64_t nodes, children, objects, work;
} survey_level;

/* Fills in a level for each depth, or returns STOPPED if that takes more work than the budget,
 * to which each child that it finds adds a reward. Afterwards nothing is left of the piece. */
status search_survey(search *, int64_t budget, int64_t reward, survey_level *levels);

#endif
