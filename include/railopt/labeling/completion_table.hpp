#pragma once

#include <algorithm>
#include <boost/range/iterator_range_core.hpp>
#include <concepts>
#include <cstddef>
#include <limits>
#include <ranges>
#include <span>
#include <stdexcept>
#include <vector>

#include "railopt/labeling/detail/topological_order.hpp"

namespace railopt {

/// An edge as a `completion_table` sees it. For a valid bound neither figure may exceed the true one.
struct relaxed_edge {
  float cost = 0;       ///< infinite for an edge that cannot be used
  std::size_t use = 0;  ///< of one resource, in whole levels
};

template <class Relax, class Graph>
concept edge_relaxation = requires(Relax& relax, edge_of<Graph> edge) {
  { relax(edge) } -> std::same_as<relaxed_edge>;
};

/// Given an edge into the target, sets each entry to what it costs to end with so many levels to spare. The entries are
/// zero to begin with, and must not rise from one to the next.
template <class Finish, class Graph>
concept finishing_cost = std::invocable<Finish&, edge_of<Graph>, std::span<float>>;

/// A backward bound for an acyclic graph: the least cost from each vertex to the target, for each amount of one
/// resource that is left. It is in single precision, so leave a margin for rounding.
class completion_table {
 public:
  /// O(edges × levels). Throws if the graph has a cycle.
  template <searchable_graph Graph, edge_relaxation<Graph> Relax, finishing_cost<Graph> Finish>
  void compute(const Graph& graph, vertex_of<Graph> to, std::size_t levels, Relax relax, Finish finish) {
    std::vector<vertex_of<Graph>> order;
    if (!detail::topological_order(graph, order))
      throw std::invalid_argument{"a completion table needs an acyclic graph"};
    levels_ = levels;
    costs_.resize(num_vertices(graph) * levels);
    std::vector<float> last_step(levels);
    for (const vertex_of<Graph> vertex : order | std::views::reverse) {
      float* const here = &costs_[detail::index_of(graph, vertex) * levels];
      std::fill_n(here, levels, vertex == to ? 0.0F : unreachable);
      if (vertex == to) continue;
      for (const edge_of<Graph> edge : boost::make_iterator_range(out_edges(vertex, graph))) {
        const relaxed_edge step = relax(edge);
        if (step.use >= levels || step.cost == unreachable) continue;
        const float* there = &costs_[detail::index_of(graph, target(edge, graph)) * levels];
        if (target(edge, graph) == to) {
          std::ranges::fill(last_step, 0.0F);
          finish(edge, std::span{last_step});
          there = last_step.data();
        }
        if (there[levels - 1 - step.use] != unreachable) lower(here + step.use, there, levels - step.use, step.cost);
      }
    }
  }

  template <searchable_graph Graph, edge_relaxation<Graph> Relax>
  void compute(const Graph& graph, vertex_of<Graph> to, std::size_t levels, Relax relax) {
    compute(graph, to, levels, relax, [](edge_of<Graph>, std::span<float>) {});
  }

  /// Infinite if the target is out of reach. Precondition: `left` is less than the levels.
  [[nodiscard]] float at(std::size_t vertex_index, std::size_t left) const {
    return costs_[vertex_index * levels_ + left];
  }

 private:
  static constexpr float unreachable = std::numeric_limits<float>::infinity();

  static void lower(float* __restrict here, const float* __restrict there, std::size_t count, float cost) {
    for (std::size_t level = 0; level < count; ++level) {
      const float through = there[level] + cost;
      here[level] = here[level] < through ? here[level] : through;
    }
  }

  std::vector<float> costs_;
  std::size_t levels_ = 0;
};

}  // namespace railopt
