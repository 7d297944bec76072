/* A survey follows a few nodes of each depth, which stand for all. It counts work and not time, and
 * draws no random number, so it comes out the same on every machine. */
#include "bits.h"
#include "search/search.h"

enum { BEAM = 24, WORK_OF_A_STEP = 20, MOST_CHILDREN = 1024, MOST_BUDGETS = 16 };

static bool always_stop(watch *timer) {
    (void)timer;
    return true;
}

/* Goes through the children of the node that the search stands at. `next` is a reservoir of paths,
 * in which each inner child of the level is equally likely to end up. */
static status visit(search *s, survey_level *level, const uint64_t *path, int depth, uint64_t *next,
                    watch *timer) {
    if (s->count_below && s->count_below(s, depth, &level->objects, timer))
        return OK;
    uint64_t enough = level->objects + level->children + MOST_CHILDREN;
    for (uint64_t key = 0; !must_stop(timer, WORK_OF_A_STEP); key++) {
        if (level->objects + level->children == enough)
            return OK;
        child_kind kind = s->child(s, depth, &key, timer);
        if (kind == NO_CHILD || kind == HALTED)
            return kind == HALTED ? why_halted(timer) : OK;
        level->objects += kind == OBJECT;
        if (kind != INNER)
            continue;
        uint64_t seen = level->children++,
                 slot = seen < BEAM ? seen : (mix(seen) >> 20) % (seen + 1);
        if (slot < BEAM) {
            uint64_t *kept = next + slot * (uint64_t)s->max_depth;
            memcpy(kept, path, (size_t)depth * sizeof *kept);
            kept[depth] = key;
            kept[depth + 1] = 0;
        }
    }
    return STOPPED;
}

status search_survey(search *s, int64_t budget, int64_t reward, survey_level *levels) {
    pool memory = {0};
    size_t length = (size_t)s->max_depth;
    uint64_t *paths = POOL_NEW(&memory, uint64_t, 2 * BEAM * length);
    watch timer = {budget, .should_stop = always_stop};
    int64_t rewards_left = MOST_BUDGETS * budget;
    status result = paths ? OK : NO_MEMORY;
    for (int depth = 0; depth < s->max_depth && result == OK; depth++) {
        survey_level *level = &levels[depth];
        uint64_t *beam = paths + (size_t)(depth % 2) * BEAM * length;
        uint64_t *next = paths + (size_t)(1 - depth % 2) * BEAM * length;
        uint64_t found = depth ? levels[depth - 1].children : 1;
        *level = (survey_level){.nodes = found < BEAM ? found : BEAM};
        for (size_t i = 0; i < level->nodes && result == OK; i++) {
            result = search_seek(s, beam + i * length, (size_t)depth + 1, depth, 0, &timer);
            int64_t left = timer.budget;
            uint64_t before = level->objects + level->children;
            result =
                result == OK ? visit(s, level, beam + i * length, depth, next, &timer) : result;
            level->work += (uint64_t)(left - timer.budget);
            int64_t earned = reward * (int64_t)(level->objects + level->children - before);
            earned = earned < rewards_left ? earned : rewards_left;
            rewards_left -= earned;
            timer.budget += earned;
        }
    }
    s->depth = -1;
    s->floor = 0;
    pool_free(&memory);
    return result;
}
