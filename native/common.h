/* What every native file shares: results, arguments, memory and the watch that stops long work. */
#ifndef SATENUM_COMMON_H
#define SATENUM_COMMON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The sizes that the code is built for. */
enum {
    MAX_ROWS = 128, /* of a matrix under row and column permutations */
    MAX_COLUMNS = 2048,
    MAX_POINTS = 128,          /* in the plane */
    MAX_VERTICES = 64,         /* of a relation */
    MAX_SEARCH_VERTICES = 16,  /* ... in a direct search */
    MAX_CLOSURE_VERTICES = 12, /* ... in the closure method */
    MAX_GROUP_CELLS = 4096,    /* under a group that is given by generators */
    MAX_LISTED_ORDER = 2048,   /* of a group whose orbits of blocks are generated */
    MAX_ELEMENTS = 64,         /* in all the sets of a structure */
    MAX_ARITY = 6,
};

enum { UNSET = 2 }; /* A cell is a byte: 0, 1, or this while it has not been decided. */

typedef enum {
    OK,
    STOPPED, /* the watch said so; the state is as it was before the unfinished step */
    NO_MEMORY,
    BAD_INPUT,
    OTHER_WIDTH, /* this variant of a constructor is compiled for another word count */
    BAD_WITNESS, /* a canonicity test rejected a vector with a permutation that is no better */
} status;

/* Constructors take their input as arrays, which the caller keeps alive and unchanged. */
typedef struct {
    const int32_t *at;
    size_t size;
} int_array;

typedef struct {
    const int_array *array;
    size_t count;
} arguments;

/* The result of a computation. A failure to grow is sticky. */
typedef struct {
    int32_t *at;
    size_t size, capacity;
    bool failed;
} int_list;

/* Makes room for one more entry, and returns whether that worked. */
bool list_grow(int_list *);

static inline void list_push(int_list *list, int32_t value) {
    if (list->size < list->capacity || list_grow(list))
        list->at[list->size++] = value;
}

/* Whether every entry lies in [low, high]. */
bool all_within(int_array values, int64_t low, int64_t high);

/* Whether these are literals of the variables 1 to `variables`. */
bool are_literals(int_array literals, int variables);

/* Whether these are `cells` literals of cells. */
bool is_word(int_array literals, int cells);

/* Zeroed allocations that are freed together. A failure is sticky, so one check of `failed`
 * after a run of allocations covers them all. */
typedef struct {
    struct pool_block *blocks;
    bool failed;
} pool;

void *pool_alloc(pool *memory, size_t count, size_t size);
void pool_free(pool *memory);
#define POOL_NEW(memory, type, count) ((type *)pool_alloc(memory, (size_t)(count), sizeof(type)))

/* Long loops report their work here, in units of roughly a nanosecond. Whenever a slice is used
 * up, the owner is asked whether to stop. Work counts, not a clock, keep runs repeatable. */
typedef struct watch {
    int64_t fuel;
    bool slice_over, stopped;
    bool (*should_stop)(struct watch *);
} watch;

enum { SLICE_FUEL = 10 * 1000 * 1000 };

bool watch_refuel(watch *timer);

static inline bool must_stop(watch *timer, int64_t work) {
    return (timer->fuel -= work) < 0 && watch_refuel(timer);
}

/* Work is left unfinished only because the watch says so, or for want of memory. */
static inline status why_halted(const watch *timer) { return timer->stopped ? STOPPED : NO_MEMORY; }

#endif
