// LEMON's Dijkstra, with its binary heap on its static digraph, behind a C interface for ctypes.
#include <lemon/dijkstra.h>
#include <lemon/static_graph.h>

#include <cstdint>
#include <utility>
#include <vector>

using Graph = lemon::StaticDigraph;
using Weights = Graph::ArcMap<int64_t>;

struct Instance {
  Graph graph;
  Weights weights{graph};
};

// The arcs must be sorted by tail.
extern "C" Instance *build(int n, int m, const int64_t *tails, const int64_t *heads,
                           const int64_t *weights) {
  std::vector<std::pair<int, int>> arcs;
  for (int i = 0; i < m; ++i) arcs.emplace_back(tails[i], heads[i]);
  auto *instance = new Instance;
  instance->graph.build(n, arcs.begin(), arcs.end());
  for (int i = 0; i < m; ++i) instance->weights[Graph::arc(i)] = weights[i];
  return instance;
}

extern "C" void solve(const Instance *instance, int source, int64_t *dist) {
  lemon::Dijkstra<Graph, Weights> search(instance->graph, instance->weights);
  search.run(Graph::node(source));
  for (int v = 0; v < instance->graph.nodeNum(); ++v)
    dist[v] = search.reached(Graph::node(v)) ? search.dist(Graph::node(v)) : -1;
}

extern "C" void release(Instance *instance) { delete instance; }
