#pragma once

#include <algorithm>
#include <boost/range/iterator_range_core.hpp>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "railopt/labeling/detail/label_store.hpp"

namespace railopt::detail {

/// Fills `order` so that every edge leads forward in it. False if the graph has a cycle. A graph type that
/// declares `numbered_in_order` is taken at its word.
template <searchable_graph Graph>
bool topological_order(const Graph& graph, std::vector<vertex_of<Graph>>& order) {
  order.resize(num_vertices(graph));
  if constexpr (requires { requires Graph::numbered_in_order; }) {
    std::copy(vertices(graph).first, vertices(graph).second, order.begin());
    return true;
  }
  bool numbered_in_order = true;
  for (const vertex_of<Graph> vertex : boost::make_iterator_range(vertices(graph))) {
    const std::size_t index = index_of(graph, vertex);
    order[index] = vertex;
    for (const edge_of<Graph> edge : boost::make_iterator_range(out_edges(vertex, graph))) {
      numbered_in_order &= index < index_of(graph, target(edge, graph));
    }
    if (!numbered_in_order) break;
  }
  // A filtered graph counts the vertices that it hides, and leaves holes.
  if (numbered_in_order &&
      static_cast<std::size_t>(std::distance(vertices(graph).first, vertices(graph).second)) == order.size())
    return true;

  order.clear();
  std::vector<std::uint32_t> waiting_for(num_vertices(graph));
  std::size_t listed = 0;
  for (const vertex_of<Graph> vertex : boost::make_iterator_range(vertices(graph))) {
    ++listed;
    for (const edge_of<Graph> edge : boost::make_iterator_range(out_edges(vertex, graph))) {
      ++waiting_for[index_of(graph, target(edge, graph))];
    }
  }
  for (const vertex_of<Graph> vertex : boost::make_iterator_range(vertices(graph))) {
    if (waiting_for[index_of(graph, vertex)] == 0) order.push_back(vertex);
  }
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const edge_of<Graph> edge : boost::make_iterator_range(out_edges(order[next], graph))) {
      if (--waiting_for[index_of(graph, target(edge, graph))] == 0) order.push_back(target(edge, graph));
    }
  }
  return order.size() == listed;
}

}  // namespace railopt::detail
