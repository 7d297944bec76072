/* Looks for a copy of a configuration of blocks in each of some designs.
 *
 * Arguments: `v`, `k`, the number `b` of blocks, the `designs` as their blocks, and the blocks of
 * the `pattern`. Its points are 0, 1, and so on, and get their images in that order. The result has
 * for each design a 1 if it has a copy, and then the image of each point of the pattern. */
#include "bits.h"
#include "common.h"
#include "variant.h"

typedef struct {
    int v, words, points, blocks;
    word *through;    /* by point of the design: its blocks */
    word *candidates; /* by depth and block of the pattern: the blocks with the images so far */
    int32_t *copies;  /* by block of the pattern: how often that has it */
    bool *has, *used; /* by point and block of the pattern; by point of the design */
    int32_t *image;
    watch *timer;
} matcher;

static bool extend(matcher *m, int point) {
    if (point == m->points)
        return true;
    size_t level = (size_t)m->blocks * (size_t)m->words;
    const word *before = m->candidates + (size_t)point * level;
    word *after = m->candidates + (size_t)(point + 1) * level;
    const bool *has = m->has + point * m->blocks;
    for (int image = 0; image < m->v && !must_stop(m->timer, 4 * m->words); image++) {
        const word *through = m->through + (size_t)image * (size_t)m->words;
        bool fits = !m->used[image];
        for (int i = 0; i < m->blocks && fits; i++)
            fits = !has[i] || meet_size(before + i * m->words, through, m->words) >= m->copies[i];
        if (!fits)
            continue;
        for (int i = 0; i < m->blocks; i++)
            for (int w = 0; w < m->words; w++)
                after[i * m->words + w] =
                    before[i * m->words + w] & (has[i] ? through[w] : ~(word)0);
        m->used[m->image[point] = image] = true;
        fits = extend(m, point + 1);
        m->used[image] = false;
        if (fits)
            return true;
    }
    return false;
}

status VARIANT(find_copies)(arguments *input, int_list *out, pool *memory, watch *timer) {
    int v = number_in(input, "v", 1, MAX_ROWS), k = number_in(input, "k", 1, v);
    int b = number_in(input, "b", 1, INT32_MAX / MAX_ROWS);
    int_array designs = array_in(input, "designs", 0, v - 1),
              pattern = array_in(input, "pattern", 0, v - 1);
    if (input->faulty)
        return BAD_INPUT;
    matcher m = {v, words_for(b), .blocks = (int)pattern.size / k, .timer = timer};
    size_t level = (size_t)m.blocks * (size_t)m.words, size = (size_t)b * (size_t)k;
    for (size_t i = 0; i < pattern.size; i++)
        m.points = max_int(m.points, pattern.at[i] + 1);
    m.through = POOL_NEW(memory, word, v * m.words);
    m.candidates = POOL_NEW(memory, word, (size_t)(m.points + 1) * level);
    m.copies = POOL_NEW(memory, int32_t, m.blocks);
    m.has = POOL_NEW(memory, bool, m.points *m.blocks);
    m.used = POOL_NEW(memory, bool, v);
    m.image = POOL_NEW(memory, int32_t, v);
    if (memory->failed)
        return NO_MEMORY;
    memset(m.candidates, 0xff, level * sizeof(word));
    for (int i = 0; i < m.blocks; i++) {
        for (int j = 0; j < k; j++)
            m.has[pattern.at[i * k + j] * m.blocks + i] = true;
        for (int j = 0; j < m.blocks; j++)
            m.copies[i] +=
                !memcmp(pattern.at + i * k, pattern.at + j * k, (size_t)k * sizeof(int32_t));
    }
    for (size_t at = 0; at + size <= designs.size && !timer->stopped; at += size) {
        set_clear(m.through, v * m.words);
        for (int i = 0; i < b * k; i++)
            set_add(m.through + designs.at[at + (size_t)i] * m.words, i / k);
        list_push(out, extend(&m, 0));
        for (int point = 0; point < m.points; point++)
            list_push(out, m.image[point]);
    }
    return timer->stopped ? STOPPED : OK;
}
