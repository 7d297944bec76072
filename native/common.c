#define _DEFAULT_SOURCE /* for madvise */
#include "common.h"

#include <stdlib.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

bool all_within(int_array values, int64_t low, int64_t high) {
    for (size_t i = 0; i < values.size; i++)
        if (values.at[i] < low || values.at[i] > high)
            return false;
    return true;
}

bool are_literals(int_array literals, int variables) {
    for (size_t i = 0; i < literals.size; i++)
        if (!literals.at[i])
            return false;
    return all_within(literals, -variables, variables);
}

bool is_word(int_array literals, int cells) {
    return literals.size == (size_t)cells && are_literals(literals, cells);
}

static arguments *part_named(const arguments *input, const char *name) {
    for (size_t i = 0; i < input->count; i++)
        if (input->parts[i].name && !strcmp(input->parts[i].name, name))
            return &input->parts[i];
    return NULL;
}

bool has_argument(const arguments *input, const char *name) { return part_named(input, name); }

/* Returns whether the part fits, and notes its name if it is the first that does not. */
static bool accept(arguments *input, const char *name, bool fits) {
    if (!fits && !input->faulty)
        input->faulty = name;
    return fits;
}

arguments *parts_in(arguments *input, const char *name) {
    arguments *part = part_named(input, name);
    if (accept(input, name, part))
        part->was_read = true;
    return part;
}

int_array array_in(arguments *input, const char *name, int64_t low, int64_t high) {
    const arguments *part = parts_in(input, name);
    bool is_bounded = low > INT32_MIN || high < INT32_MAX;
    bool fits = part && !part->text && !part->count &&
                (!is_bounded || all_within(part->numbers, low, high));
    return accept(input, name, fits) ? part->numbers : (int_array){0};
}

int32_t number_in(arguments *input, const char *name, int32_t low, int32_t high) {
    int_array numbers = array_in(input, name, low, high);
    return accept(input, name, numbers.size == 1) ? numbers.at[0] : low;
}

const char *text_in(arguments *input, const char *name) {
    const arguments *part = parts_in(input, name);
    return accept(input, name, part && part->text) ? part->text : "";
}

bool list_grow(int_list *list) {
    size_t capacity = 2 * list->capacity + 8;
    int32_t *grown = list->failed ? NULL : realloc(list->at, capacity * sizeof *grown);
    if (grown)
        *list = (int_list){grown, list->size, capacity, false};
    return !(list->failed = !grown);
}

void *large_zeros(size_t bytes) {
    char *zeros = calloc(bytes, 1);
#ifdef MADV_HUGEPAGE
    enum { PAGE = 4096, WORTH_HUGE_PAGES = 4 << 20 };
    size_t skipped = -(uintptr_t)zeros % PAGE;
    if (zeros && bytes >= WORTH_HUGE_PAGES)
        madvise(zeros + skipped, bytes - skipped, MADV_HUGEPAGE);
#endif
    return zeros;
}

struct pool_block {
    struct pool_block *next;
    max_align_t data[];
};

void *pool_alloc(pool *memory, size_t count, size_t size) {
    struct pool_block *block = NULL;
    if (count <= (SIZE_MAX - sizeof *block) / size)
        block = calloc(1, sizeof *block + count * size);
    if (!block) {
        memory->failed = true;
        return NULL;
    }
    block->next = memory->blocks;
    memory->blocks = block;
    return block->data;
}

void pool_free(pool *memory) {
    while (memory->blocks) {
        struct pool_block *block = memory->blocks;
        memory->blocks = block->next;
        free(block);
    }
}

bool watch_new_slice(watch *timer) {
    timer->slice_over = true;
    timer->stopped = timer->stopped || timer->should_stop(timer);
    timer->budget = timer->stopped ? -1 : SLICE_BUDGET;
    return timer->stopped;
}
