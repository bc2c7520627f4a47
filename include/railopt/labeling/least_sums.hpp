#pragma once

#include <algorithm>
#include <boost/range/iterator_range_core.hpp>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "railopt/labeling/detail/label_store.hpp"

namespace railopt {

/// Gives a `std::array` of numbers for an edge, such as its cost and its use of each resource.
template <class Weigh, class Graph>
concept edge_weigher = requires(Weigh& weigh, edge_of<Graph> edge) {
  requires std::is_arithmetic_v<typename std::remove_cvref_t<decltype(weigh(edge))>::value_type>;
  std::tuple_size<std::remove_cvref_t<decltype(weigh(edge))>>::value;
};

/// A backward bound for any graph. For each vertex, by index: the least sum of each weight on its own over the paths
/// to `to`, or nothing if there is no path. All the weights are relaxed at once, by Bellman, Ford and Moore's method:
/// a few passes over the edges in practice, and O(vertices × edges) at worst. Throws on a negative cycle.
template <searchable_graph Graph, edge_weigher<Graph> Weigh>
[[nodiscard]] auto least_sums(const Graph& graph, vertex_of<Graph> to, Weigh weigh) {
  using sums = std::remove_cvref_t<std::invoke_result_t<Weigh&, edge_of<Graph>>>;
  const std::size_t count = num_vertices(graph);
  constexpr auto none = std::numeric_limits<std::uint32_t>::max();

  // Not every graph lists its in-edges, so they are chained here.
  struct in_edge {
    edge_of<Graph> edge;
    std::uint32_t tail;
    std::uint32_t next;
  };
  std::vector<in_edge> in_edges;
  if constexpr (requires { num_edges(graph); }) in_edges.reserve(num_edges(graph));
  std::vector<std::uint32_t> first_in(count, none);
  for (const vertex_of<Graph> vertex : boost::make_iterator_range(vertices(graph))) {
    for (const edge_of<Graph> edge : boost::make_iterator_range(out_edges(vertex, graph))) {
      std::uint32_t& first = first_in[detail::index_of(graph, target(edge, graph))];
      in_edges.push_back({edge, static_cast<std::uint32_t>(detail::index_of(graph, vertex)), first});
      first = static_cast<std::uint32_t>(in_edges.size() - 1);
    }
  }

  std::vector<std::optional<sums>> least(count);
  std::vector<std::uint8_t> changed(count);
  std::vector<std::uint32_t> now{static_cast<std::uint32_t>(detail::index_of(graph, to))};
  std::vector<std::uint32_t> next;
  least[now.front()].emplace();
  for (std::size_t pass = 0; !now.empty(); ++pass, now.swap(next), next.clear()) {
    if (pass > count) throw std::invalid_argument{"a weight has a negative cycle, and so no least sum"};
    for (const std::uint32_t head : now) {
      changed[head] = 0;
      const sums rest = *least[head];
      for (std::uint32_t at = first_in[head]; at != none; at = in_edges[at].next) {
        const std::uint32_t tail = in_edges[at].tail;
        sums through = weigh(in_edges[at].edge);
        for (std::size_t field = 0; field < through.size(); ++field) through[field] += rest[field];
        int lower = 1;
        if (least[tail]) {
          const sums known = *least[tail];
          lower = 0;
          for (std::size_t field = 0; field < through.size(); ++field) {
            lower |= through[field] < known[field] ? 1 : 0;
            through[field] = through[field] < known[field] ? through[field] : known[field];
          }
        }
        if (lower == 0) continue;
        least[tail] = through;
        if (std::exchange(changed[tail], 1) == 0) next.push_back(tail);
      }
    }
  }
  return least;
}

}  // namespace railopt
