#pragma once

#include <algorithm>
#include <boost/graph/r_c_shortest_paths.hpp>
#include <chrono>
#include <concepts>
#include <optional>
#include <vector>

#include "railopt/labeling/detail/front.hpp"
#include "railopt/labeling/detail/label_store.hpp"

namespace railopt::bench {

/// Boost's queue takes the least label first.
template <detail::orders_states Model>
struct peer_label {
  typename Model::state state;
  const Model* model = nullptr;

  friend bool operator<(const peer_label& a, const peer_label& b) {
    return a.state.cost != b.state.cost ? a.state.cost < b.state.cost
                                        : a.model->usage(a.state) < b.model->usage(b.state);
  }
  friend bool operator==(const peer_label& a, const peer_label& b) { return !(a < b) && !(b < a); }
};

/// On some crew graphs Boost needs many minutes.
inline constexpr std::chrono::duration<double> peer_time_limit{20};

struct until_deadline : boost::default_r_c_shortest_paths_visitor {
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  unsigned turns = 0;

  template <std::destructible Queue, searchable_graph Graph>
  bool on_enter_loop(const Queue&, const Graph&) {
    return ++turns % 256 != 0 || std::chrono::steady_clock::now() - start < peer_time_limit;
  }
};

/// The least cost by Boost's `r_c_shortest_paths`, with a model's extension and dominance. It asks for all the Pareto
/// paths, since the overload for one path can give one that is not the cheapest.
template <searchable_graph Graph, resource_model_for<Graph> Model>
[[nodiscard]] std::optional<double> peer_least_cost(const Graph& graph, vertex_of<Graph> from, vertex_of<Graph> to,
                                                    const Model& model, const typename Model::state& start = {}) {
  using label = peer_label<Model>;
  std::vector<std::vector<edge_of<Graph>>> paths;
  std::vector<label> ends;
  boost::r_c_shortest_paths(
      graph, get(boost::vertex_index, graph), get(boost::edge_index, graph), from, to, paths, ends,
      label{start, &model},
      [&](const Graph&, label& longer, const label& shorter, edge_of<Graph> edge) {
        const auto state = detail::extend_along(graph, model, shorter.state, edge);
        if (state) longer.state = *state;
        return state.has_value();
      },
      [&](const label& a, const label& b) { return detail::state_dominates(model, a.state, b.state); },
      boost::default_r_c_shortest_paths_allocator{}, until_deadline{});
  if (ends.empty()) return std::nullopt;
  return std::min_element(ends.begin(), ends.end())->state.cost;
}

/// The mean of as many calls as fill a tenth of a second, or of one.
template <std::invocable Call>
[[nodiscard]] double seconds_per_call(Call call) {
  const auto start = std::chrono::steady_clock::now();
  for (int calls = 1;; ++calls) {
    call();
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
    if (spent.count() > 0.1) return spent.count() / calls;
  }
}

}  // namespace railopt::bench
