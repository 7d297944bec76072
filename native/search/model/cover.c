#include "search/model/cover.h"

enum { LEAST_SIZE = 32, MOST_SIZE = 4096, MOST_CREDIT = 2000, CREDIT_FOR_A_CUT = 50 };

/* A lower bound is stored as an upper bound on the negations. */
static bool counts_evenly(const store *s, const upper_bound *bound) {
    for (int i = 0; i < bound->length; i++)
        if (s->terms.at[bound->first + 2 * i + 1] != bound->heaviest)
            return false;
    return bound->length >= LEAST_SIZE && bound->length <= MOST_SIZE;
}

/* The number of pairs of a bound's negations that exclude each other. `number` is scratch space by
 * literal, and `sets`, if given, gets the pairs. */
static int64_t exclusions(const store *s, const upper_bound *bound, int32_t *number, word *sets,
                          int words) {
    const int32_t *terms = s->terms.at + bound->first;
    int64_t count = 0;
    for (int i = 0; i < bound->length; i++)
        number[terms[2 * i]] = i + 1;
    for (int i = 0; i < bound->length; i++) {
        const int32_t *first = s->first_reaction + REACTION_KINDS * (terms[2 * i] ^ 1);
        for (int at = first[IMPLIED]; at < first[IMPLIED + 1]; at++) {
            int other = number[s->reactions[at]] - 1;
            count += other >= 0;
            if (other >= 0 && sets)
                set_add(sets + i * words, other);
        }
    }
    for (int i = 0; i < bound->length; i++)
        number[terms[2 * i]] = 0;
    return count;
}

void cover_init(cover *c, const store *s, pool *memory) {
    const upper_bound *best = NULL;
    int32_t *number = s->bound_count ? POOL_NEW(memory, int32_t, 2 * s->variables + 2) : NULL;
    for (int i = 0; number && !s->empty && i < s->bound_count; i++) {
        const upper_bound *bound = &s->bounds[i];
        if ((!best || bound->length > best->length) && counts_evenly(s, bound) &&
            exclusions(s, bound, number, NULL, 0) >= 4 * bound->length)
            best = bound;
    }
    if (!best)
        return;
    int size = best->length, words = (size + 63) / 64;
    c->wanted = POOL_NEW(memory, literal, size);
    c->excludes = POOL_NEW(memory, word, (size + 2) * words);
    if (memory->failed)
        return;
    *c = (cover){size,
                 words,
                 size - (int)(best->slack / best->heaviest),
                 c->wanted,
                 c->excludes,
                 c->excludes + size * words,
                 c->excludes + (size + 1) * words,
                 MOST_CREDIT,
                 0};
    for (int i = 0; i < size; i++) {
        c->wanted[i] = s->terms.at[best->first + 2 * i] ^ 1;
        c->needed -= !s->value[c->wanted[i]]; /* The slack has counted these already. */
    }
    exclusions(s, best, number, c->excludes, words);
}

bool cover_falls_short(cover *c, store *s) {
    if (!c->credit && ++c->skipped % 64)
        return false;
    int missing = c->needed, words = c->words;
    for (int w = 0; w < words; w++) {
        word open = 0;
        for (int i = min_int(c->size, 64 * w + 64) - 1; i >= 64 * w; i--) {
            int value = s->value[c->wanted[i]];
            open = open << 1 | (word)(value >> 1);
            missing -= value & 1;
        }
        c->open[w] = open;
    }
    s->work += c->size;
    for (int w = 0; w < words && missing > 0; w++)
        for (; c->open[w] && missing > 0; missing--) {
            set_copy(c->group, c->open, words);
            for (int v = w; v < words; v++)
                while (c->group[v]) {
                    int member = 64 * v + lowest_bit(c->group[v]);
                    c->open[v] &= ~bit(member);
                    c->group[v] &= ~bit(member);
                    for (int u = v; u < words; u++)
                        c->group[u] &= c->excludes[member * words + u];
                    s->work += 4 + words;
                }
        }
    c->credit = missing > 0 ? min_int(c->credit + CREDIT_FOR_A_CUT, MOST_CREDIT)
                            : max_int(c->credit - 1, 0);
    return missing > 0;
}
