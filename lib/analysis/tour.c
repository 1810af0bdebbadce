/* A tour by recursive halving: a breadth-first search from a far node splits each part in two. */
#include "analysis/graph.h"

#include <string.h>

enum { SMALLEST_PART = 24 };

struct search {
    const struct graph *graph;
    bool *waiting; /* of each node: in the part, and not yet reached */
    int *queue;
};

/* Sorts the nodes by their distance from the last of them. */
static void sort_by_distance(const struct search *s, int *nodes, int count)
{
    const struct graph *g = s->graph;
    for (int k = 0; k < count; k++) s->waiting[nodes[k]] = true;
    for (int head = 0, tail = 0, seed = count - 1; tail < count; head++) {
        if (head == tail) {
            while (!s->waiting[nodes[seed]]) seed--;
            s->waiting[s->queue[tail++] = nodes[seed]] = false;
        }
        for (int64_t e = g->starts[s->queue[head]]; e < g->starts[s->queue[head] + 1]; e++)
            if (s->waiting[g->neighbours[e]])
                s->waiting[s->queue[tail++] = g->neighbours[e]] = false;
    }
    memcpy(nodes, s->queue, count * sizeof *nodes);
}

static void halve(const struct search *s, int *nodes, int count)
{
    if (count <= SMALLEST_PART) return;
    sort_by_distance(s, nodes, count);
    halve(s, nodes, count / 2);
    halve(s, nodes + count / 2, count - count / 2);
}

bool hpc_graph_tour(struct arena *scratch, const struct graph *graph, int *tour)
{
    const struct search s = {graph, hpc_take(scratch, graph->nodes, sizeof(bool)),
                             hpc_take(scratch, graph->nodes, sizeof(int))};
    if (scratch->failed) return false;
    for (int u = 0; u < graph->nodes; u++) tour[u] = u;
    halve(&s, tour, graph->nodes);
    return true;
}
