#include "signature.h"

enum { TABLE_FIELDS = 2 + MAX_ARITY, ENTRY_FIELDS = 1 + MAX_ARITY, MOST_SLOTS = 1 << 26 };

static status load_tables(signature *s, int_array sizes, int_array given) {
    for (int index = 0; index < s->table_count; index++) {
        const int32_t *fields = given.at + index * TABLE_FIELDS;
        table *t = &s->tables[index];
        if ((t->arity = fields[0]) < 0 || t->arity > MAX_ARITY)
            return BAD_INPUT;
        for (int i = -1; i < t->arity; i++) {
            int number = fields[2 + i], first = 0;
            if (number < (i < 0 ? -1 : 0) || number >= (int)sizes.size)
                return BAD_INPUT;
            for (int earlier = 0; earlier < number; earlier++)
                first += sizes.at[earlier];
            element_set *set = i < 0 ? &t->result : &t->argument[i];
            *set = number < 0 ? (element_set){s->points, 2, 0}
                              : (element_set){first, sizes.at[number],
                                              range_mask(first, first + sizes.at[number], 0)};
        }
        t->width = fields[1] < 0 ? 1 : t->result.size;
        int64_t slots = 1;
        t->base = s->slots;
        for (int i = t->arity - 1; i >= 0; i--) {
            t->base += t->stride[i] = (int32_t)slots;
            if ((slots *= t->argument[i].size + 1) > MOST_SLOTS)
                return BAD_INPUT;
        }
        if ((s->slots += (int)slots) > MOST_SLOTS)
            return BAD_INPUT;
    }
    return OK;
}

static status load_entries(signature *s, int_array given) {
    for (int index = 0; index < s->entry_count; index++) {
        const int32_t *fields = given.at + index * ENTRY_FIELDS;
        if (fields[0] >= s->table_count)
            return BAD_INPUT;
        const table *t = &s->tables[fields[0]];
        entry *e = &s->entries[index];
        *e = (entry){.slot = t->base, .cell = s->cells, .table = t};
        for (int i = 0; i < t->arity; i++) {
            if (fields[1 + i] >= t->argument[i].size)
                return BAD_INPUT;
            e->point[i] = (uint8_t)(t->argument[i].first + fields[1 + i]);
            e->points |= bit(e->point[i]);
            e->slot += fields[1 + i] * t->stride[i];
        }
        if ((s->cells += t->width) > MOST_SLOTS)
            return BAD_INPUT;
    }
    return OK;
}

status signature_load(signature *s, arguments *input, pool *memory) {
    int_array sizes = array_in(input, "sizes", 0, MAX_ELEMENTS);
    int_array fixed = array_in(input, "fixed", 0, MAX_ELEMENTS - 1);
    int_array tables = array_in(input, "tables", ANY_VALUE);
    int_array entries = array_in(input, "entries", 0, INT32_MAX);
    if (input->faulty)
        return BAD_INPUT;
    *s = (signature){.table_count = (int)(tables.size / TABLE_FIELDS),
                     .entry_count = (int)(entries.size / ENTRY_FIELDS)};
    for (size_t i = 0; i < sizes.size && s->points <= MAX_ELEMENTS; i++)
        s->points += sizes.at[i];
    if (s->points > MAX_ELEMENTS || !all_within(fixed, 0, s->points - 1))
        return BAD_INPUT;
    s->all = all_vertices(s->points);
    for (size_t i = 0; i < fixed.size; i++)
        s->fixed |= bit(fixed.at[i]);
    s->tables = POOL_NEW(memory, table, s->table_count);
    s->entries = POOL_NEW(memory, entry, s->entry_count);
    if (memory->failed)
        return NO_MEMORY;
    if (load_tables(s, sizes, tables) != OK || load_entries(s, entries) != OK)
        return BAD_INPUT;
    s->entry_of_cell = POOL_NEW(memory, int32_t, s->cells + 1);
    if (memory->failed)
        return NO_MEMORY;
    for (int index = 0, cell = 0; index < s->entry_count; index++)
        for (int i = 0; i < s->entries[index].table->width; i++)
            s->entry_of_cell[cell++] = index;
    s->entry_of_cell[s->cells] = s->entry_count;
    return OK;
}

static void place_fixed(const signature *s, partial_relabelling *l, const element_set *set) {
    FOR_EACH(point, s->fixed & set->points)
    relabel(l, set->first, (int)point, (int)point);
}

void start_relabelling(const signature *s, partial_relabelling *l) {
    memset(l, UNKNOWN, sizeof *l);
    l->free_targets = l->free_sources = s->all & ~s->fixed;
    for (int8_t truth = 0; truth < 2; truth++)
        l->of[s->points + truth].source = l->of[s->points + truth].label = truth;
    for (const table *t = s->tables; t < s->tables + s->table_count; t++) {
        place_fixed(s, l, &t->result);
        for (int i = 0; i < t->arity; i++)
            place_fixed(s, l, &t->argument[i]);
    }
}
