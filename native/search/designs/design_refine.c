/* Keeps the solutions of the row system from one level to the next (Proposition 6).
 *
 * The new row splits some classes into a part with its ones and a part without. A candidate that
 * fills such a class only partly may shift ones from the first part to the second. Packed to the
 * left it meets the new row most, so it must shift exactly its excess over lambda. */
#include <stdlib.h>

#include "search/designs/design_rows.h"

rows_result row_list_grow(const design *d, row_list *list) {
    size_t capacity = list->capacity ? 2 * list->capacity : 64, words = (size_t)WORDS(d);
    if (capacity * words > MAX_LIST_WORDS)
        return ROWS_TOO_MANY;
    word *rows = realloc(list->rows, capacity * words * sizeof *rows);
    if (!rows)
        return ROWS_HALTED;
    list->rows = rows;
    list->capacity = capacity;
    return ROWS_OK;
}

/* A class that the new row splits at `middle`, and a candidate's ones in it. */
typedef struct {
    int ones_end;  /* where its ones end in the first part ... */
    int spill_end; /* ... and in the second */
    int least, most,
        most_after; /* ones that it must and may shift; the same summed over later ones */
} split_class;

typedef struct {
    const design *design;
    const word *full, *forced;
    row_list *refined;
    watch *timer;
    split_class split[MAX_COLUMNS / 2];
} refinement;

static inline bool columns_allow(const design *d, const word *row, const word *full,
                                 const word *forced) {
    word wrong = 0;
    for (int w = 0; w < WORDS(d); w++)
        wrong |= (row[w] & full[w]) | (~row[w] & forced[w]);
    return !wrong;
}

static inline void shift_ones(const design *d, word *row, const split_class *split, int count) {
    for (int w = 0; w < WORDS(d); w++)
        row[w] ^= range_mask(split->ones_end - count, split->ones_end, w) |
                  range_mask(split->spill_end, split->spill_end + count, w);
}

/* Shifts `excess` ones within the classes from `index` on, in every way. */
static rows_result distribute(refinement *job, word *row, int index, int excess) {
    const design *d = job->design;
    if (!excess)
        return columns_allow(d, row, job->full, job->forced) ? row_list_push(d, job->refined, row)
                                                             : ROWS_OK;
    if (must_stop(job->timer, 10 * WORDS(d)))
        return ROWS_HALTED;
    const split_class *split = &job->split[index];
    rows_result result = ROWS_OK;
    int most = min_int(split->most, excess);
    for (int count = max_int(split->least, excess - split->most_after);
         count <= most && result == ROWS_OK; count++) {
        shift_ones(d, row, split, count);
        result = distribute(job, row, index + 1, excess - count);
        shift_ones(d, row, split, count);
    }
    return result;
}

/* `ends` holds the ends of the candidate's runs inside classes that the new row splits. */
static rows_result refine_one(refinement *job, const columns *before, const columns *after,
                              const word *candidate, const word *ends, int excess) {
    const design *d = job->design;
    int words = WORDS(d), count = 0;
    for (int end = set_next(ends, 0, words); end >= 0; end = set_next(ends, end + 1, words)) {
        int first = set_previous(before->last, end) + 1;
        int middle = set_next(after->last, first, words) + 1;
        int stop = set_next(before->last, end, words) + 1;
        split_class *split = &job->split[count++];
        split->ones_end = min_int(end + 1, middle);
        split->spill_end = max_int(end + 1, middle);
        int ones = split->ones_end - first, room = stop - split->spill_end;
        split->most = min_int(ones, room);
        split->least =
            max_int(set_has(job->full, first) ? ones : 0, set_has(job->forced, middle) ? room : 0);
    }
    int most = 0;
    for (int i = count - 1; i >= 0; most += job->split[i--].most)
        job->split[i].most_after = most;
    if (most < excess)
        return ROWS_OK;
    word row[words];
    set_copy(row, candidate, words);
    return distribute(job, row, 0, excess);
}

rows_result refine_rows(const design *d, const columns *before, const columns *after,
                        const word *rows, size_t count, row_list *refined, watch *timer) {
    int words = WORDS(d), lambda = d->lambda;
    const word *placed = d->rows + before->placed * words;
    word splitting[words], ends[words];
    set_clear(splitting, words);
    for (int w = 0; w < words; w++)
        for (word rest = after->last[w] & ~before->last[w]; rest; rest &= rest - 1) {
            int column = 64 * w + lowest_bit(rest);
            int first = set_previous(before->last, column) + 1;
            int stop = set_next(before->last, column, words) + 1;
            for (int u = 0; u < words; u++)
                splitting[u] |= range_mask(first, stop, u);
        }
    refinement job; /* too large to clear at every node */
    job.design = d;
    job.full = full_columns(d, after);
    job.forced = after->forced;
    job.refined = refined;
    job.timer = timer;

    if (must_stop(timer, 4 * (int64_t)count * words))
        return ROWS_HALTED;
    rows_result result = ROWS_OK;
    for (const word *row = rows; count-- && result == ROWS_OK; row += words) {
        int excess = meet_size(row, placed, words) - lambda;
        word movable = 0;
        for (int w = 0; w < words; w++)
            movable |= ends[w] = run_ends(d, row, before->last, w) & splitting[w];
        if (!excess & columns_allow(d, row, job.full, job.forced))
            result = row_list_push(d, refined, row);
        else if ((movable != 0) & (excess > 0))
            result = refine_one(&job, before, after, row, ends, excess);
    }
    return result;
}
