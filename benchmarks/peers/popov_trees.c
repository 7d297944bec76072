/* Popov's loop for crossing-free spanning trees, in plain C, as a baseline.
 *
 * It appends the next edge that closes no cycle and crosses no chosen edge, and backs up when
 * there is none. Crossings are looked up in a table and cycles in an array of component labels.
 * Reads "x y" integer pairs; prints the count and the CPU seconds spent. */
#include <stdbool.h>
#include <stdio.h>
#include <time.h>

enum { POINTS = 32, EDGES = POINTS * POINTS / 2 };

static long x[POINTS], y[POINTS];
static int n, m, from[EDGES], to[EDGES];
static bool cross[EDGES][EDGES];

static int turn(int a, int b, int c) {
    long area = (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]);
    return (area > 0) - (area < 0);
}

static bool blocked(int a, int b) {
    for (int c = 0; c < n; c++)
        if (!turn(a, b, c) && (x[a] - x[c]) * (x[b] - x[c]) + (y[a] - y[c]) * (y[b] - y[c]) < 0)
            return true;
    return false;
}

static bool separates(int e, int f) {
    return turn(from[e], to[e], from[f]) * turn(from[e], to[e], to[f]) < 0;
}

static long long count_trees(void) {
    int chosen[POINTS], component[POINTS + 1][POINTS], k = 0, e = 0;
    long long count = 0;
    for (int i = 0; i < n; i++)
        component[0][i] = i;
    while (e < m || k > 0) {
        if (e == m) {
            e = chosen[--k] + 1;
            continue;
        }
        int a = component[k][from[e]], b = component[k][to[e]];
        bool fits = a != b;
        for (int i = 0; fits && i < k; i++)
            fits = !cross[e][chosen[i]];
        if (fits && k == n - 2) {
            count++;
        } else if (fits) {
            for (int i = 0; i < n; i++)
                component[k + 1][i] = component[k][i] == b ? a : component[k][i];
            chosen[k++] = e;
        }
        e++;
    }
    return count;
}

int main(void) {
    while (n < POINTS && scanf("%ld %ld", &x[n], &y[n]) == 2)
        n++;
    clock_t began = clock();
    for (int a = 0; a < n; a++)
        for (int b = a + 1; b < n; b++)
            if (!blocked(a, b)) {
                from[m] = a;
                to[m++] = b;
            }
    for (int e = 0; e < m; e++)
        for (int f = 0; f < m; f++)
            cross[e][f] = separates(e, f) && separates(f, e);
    long long count = count_trees();
    printf("%lld %f\n", count, (double)(clock() - began) / CLOCKS_PER_SEC);
    return 0;
}
