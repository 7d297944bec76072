/* What every native file shares: results, arguments, memory and the watch that stops long work. */
#ifndef SATENUM_COMMON_H
#define SATENUM_COMMON_H

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "shared.h"

enum { UNSET = 2 }; /* A cell is a byte: 0, 1, or this while it has not been decided. */

typedef enum {
    OK,
    STOPPED, /* the watch said so; the state is as it was before the unfinished step */
    NO_MEMORY,
    BAD_INPUT,
    OTHER_WIDTH, /* this variant of a constructor is compiled for another word count */
    BAD_WITNESS, /* a canonicity test rejected a vector with a permutation that is no better */
} status;

typedef struct {
    const int32_t *at;
    size_t size;
} int_array;

/* The input of a constructor or a computation: numbers, a text, or parts that are such inputs
 * again. The caller keeps the numbers alive and unchanged for as long as they may be read.
 *
 * Parts are read by name. One that is missing or out of range is noted in `faulty`, and reads as
 * the least allowed value. So one look at `faulty` after a run of reads covers them all. */
typedef struct arguments {
    const char *name, *text;
    int_array numbers;
    struct arguments *parts;
    size_t count;       /* of the parts */
    const char *faulty; /* the name of the first part that could not be read */
    bool was_read;      /* Whatever is still unread in the end is a mismatch too. */
} arguments;

#define ANY_VALUE INT32_MIN, INT32_MAX /* as the bounds of an array */

bool has_argument(const arguments *, const char *name);
int_array array_in(arguments *, const char *name, int64_t low, int64_t high);
int32_t number_in(arguments *, const char *name, int32_t low, int32_t high);
static inline bool flag_in(arguments *input, const char *name) {
    return number_in(input, name, 0, 1);
}
const char *text_in(arguments *, const char *name);

/* A part that has parts of its own, or NULL if it is missing. */
arguments *parts_in(arguments *, const char *name);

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

/* Makes room for so many more entries, and returns whether that worked. */
static inline bool list_reserve(int_list *list, size_t more) {
    while (list->size + more > list->capacity)
        if (!list_grow(list))
            return false;
    return true;
}

/* As `calloc`, but in huge pages where the system has them. The first write to each small page
 * would interrupt all other threads. */
void *large_zeros(size_t bytes);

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
    int64_t budget; /* what is left of the present slice */
    bool slice_over, stopped;
    bool (*should_stop)(struct watch *);
} watch;

enum { SLICE_BUDGET = 10 * 1000 * 1000 };

bool watch_new_slice(watch *timer);

static inline bool must_stop(watch *timer, int64_t work) {
    return (timer->budget -= work) < 0 && watch_new_slice(timer);
}

/* Work is left unfinished only because the watch says so, or for want of memory. */
static inline status why_halted(const watch *timer) { return timer->stopped ? STOPPED : NO_MEMORY; }

#endif
