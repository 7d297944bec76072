#include "graph/partition.h"

enum { SHORT_LIST = 6 }; /* is sorted by insertion */

/* A vertex with arcs from the cell that is splitting the others. */
typedef struct touch {
    int32_t cell, vertex;
    word weight;
} touch;

void partition_init(partition *p, const labelled_graph *g, pool *memory) {
    *p = (partition){.graph = g};
    int32_t **lists[] = {&p->order, &p->place, &p->cell, &p->end, &p->splits, &p->queue, &p->slot};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        *lists[i] = POOL_NEW(memory, int32_t, g->n + 1);
    p->queued = POOL_NEW(memory, bool, g->n + 1);
    p->touched = POOL_NEW(memory, touch, g->n);
}

static inline bool precedes(const touch *a, const touch *b) {
    return (a->cell < b->cell) | ((a->cell == b->cell) & (a->weight < b->weight));
}

/* Moves to the front all that precede the pivot, or with `ties` all that it does not precede.
 * Returns their number. */
static inline int move_forward(touch *list, int count, touch pivot, bool ties) {
    int moved = 0;
    for (int i = 0; i < count; i++) {
        touch next = list[i];
        list[i] = list[moved];
        list[moved] = next;
        moved += ties ? !precedes(&pivot, &next) : precedes(&next, &pivot);
    }
    return moved;
}

/* Quicksort that sets equal entries aside, since most lists have few different ones. */
static void sort_touched(touch *list, int count) {
    while (count > SHORT_LIST) {
        touch pivot = list[(mix((word)count) >> 32) * (word)count >> 32];
        int less = move_forward(list, count, pivot, false);
        int settled = less + move_forward(list + less, count - less, pivot, true);
        sort_touched(list, less);
        list += settled;
        count -= settled;
    }
    for (int i = 1, j; i < count; i++) {
        touch next = list[i];
        for (j = i; j && precedes(&next, &list[j - 1]); j--)
            list[j] = list[j - 1];
        list[j] = next;
    }
}

static void enqueue(partition *p, int cell) {
    if (!p->queued[cell])
        p->queue[p->queue_size++] = cell;
    p->queued[cell] = true;
}

/* Moves the touched vertices of one cell to its end, and gives each weight a cell. All parts but
 * the largest will split other cells in turn (Hopcroft). */
static void split_cell(partition *p, const touch *touched, int count) {
    int start = touched->cell, end = p->end[start], cell = start;
    for (int i = 0, place = end - count; i < count; i++, place++) {
        int vertex = touched[i].vertex, other = p->order[place];
        p->order[p->place[other] = p->place[vertex]] = other;
        p->order[p->place[vertex] = place] = vertex;
        if (!i || touched[i].weight != touched[i - 1].weight) {
            p->trace = mix(p->trace + (word)place) + touched[i].weight;
            if (place > start) {
                p->end[cell] = place;
                p->splits[p->split_count++] = cell = place;
            }
        }
        p->cell[vertex] = cell;
    }
    p->end[cell] = end;
    int largest = start;
    for (cell = start; cell < end && !p->queued[start]; cell = p->end[cell])
        if (p->end[cell] - cell > p->end[largest] - largest)
            largest = cell;
    for (cell = start; cell < end; cell = p->end[cell])
        if (cell != largest)
            enqueue(p, cell);
}

static void split_touched(partition *p, int count) {
    sort_touched(p->touched, count);
    for (int first = 0, stop = 0; first < count; first = stop) {
        while (stop < count && p->touched[stop].cell == p->touched[first].cell)
            p->slot[p->touched[stop++].vertex] = 0;
        split_cell(p, p->touched + first, stop - first);
    }
}

static word refine(partition *p, watch *timer) {
    const labelled_graph *g = p->graph;
    while (p->queue_size) {
        int splitter = p->queue[--p->queue_size], count = 0;
        p->queued[splitter] = false;
        for (int place = splitter; place < p->end[splitter]; place++) {
            int vertex = p->order[place];
            timer->budget -= 4 * (g->first[vertex + 1] - g->first[vertex]);
            for (int arc = g->first[vertex]; arc < g->first[vertex + 1]; arc++) {
                int head = g->head[arc], cell = p->cell[head];
                if (p->end[cell] - cell == 1)
                    continue;
                if (!p->slot[head]) {
                    p->touched[count] = (touch){cell, head, 0};
                    p->slot[head] = ++count;
                }
                p->touched[p->slot[head] - 1].weight += mix((word)g->label[arc]);
            }
        }
        timer->budget -= 60 * count;
        split_touched(p, count);
    }
    return p->trace;
}

word partition_by_colour(partition *p, const int32_t *colours, watch *timer) {
    int n = p->end[0] = p->graph->n;
    for (int vertex = 0; vertex < n; vertex++) {
        p->order[vertex] = p->place[vertex] = vertex;
        p->touched[vertex] = (touch){0, vertex, (word)colours[vertex]};
    }
    enqueue(p, 0);
    split_touched(p, n);
    return refine(p, timer);
}

word partition_single_out(partition *p, int vertex, watch *timer) {
    p->trace = 0;
    split_cell(p, &(touch){p->cell[vertex], vertex, 0}, 1);
    return refine(p, timer);
}

void partition_undo(partition *p, int split_count) {
    while (p->split_count > split_count) {
        int cell = p->splits[--p->split_count], before = p->cell[p->order[cell - 1]];
        for (int place = cell; place < p->end[cell]; place++)
            p->cell[p->order[place]] = before;
        p->end[before] = p->end[cell];
    }
}
