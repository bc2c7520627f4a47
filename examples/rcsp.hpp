// The cheapest path within limits on several resources, in the OR-Library's `rcsp` format.
#pragma once

#include <array>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <cstdint>
#include <istream>
#include <limits>
#include <optional>
#include <stdexcept>
#include <vector>

#include "railopt/labeling/least_sums.hpp"
#include "railopt/labeling/shortest_path.hpp"

namespace rcsp {

template <std::size_t Resources>
struct road {
  int cost = 0;
  std::array<int, Resources> use{};
};

template <std::size_t Resources>
struct problem {
  using graph_type = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, road<Resources>,
                                                        boost::no_property, std::uint32_t, std::uint32_t>;
  graph_type graph;
  std::array<int, Resources> limits{};
};

template <std::size_t Resources>
struct within_limits {
  using state = road<Resources>;  // a path has a cost and uses resources, just as one road does
  std::array<int, Resources> limits;
  std::vector<std::optional<std::array<int, 1>>> least_cost;

  std::optional<state> extend(state path, const road<Resources>& next) const {
    int over = 0;
    for (std::size_t at = 0; at < Resources; ++at) over |= (path.use[at] += next.use[at]) > limits[at] ? 1 : 0;
    path.cost += next.cost;
    return over != 0 ? std::nullopt : std::optional{path};
  }
  const std::array<int, Resources>& usage(const state& path) const { return path.use; }
  double bound(const state&, std::uint32_t vertex) const {
    return least_cost[vertex] ? least_cost[vertex]->front() : std::numeric_limits<double>::infinity();
  }
};

/// The cost of the cheapest path from the first vertex to the last, if there is one.
template <std::size_t Resources>
std::optional<int> solve(const problem<Resources>& given) {
  const std::uint32_t last = num_vertices(given.graph) - 1;
  const auto cost_of = [&](auto edge) { return std::array{given.graph[edge].cost}; };
  const within_limits<Resources> model{given.limits, railopt::least_sums(given.graph, last, cost_of)};
  const auto path = railopt::shortest_path(given.graph, 0, last, model);
  return path ? std::optional{path->state.cost} : std::nullopt;
}

inline int number(std::istream& text, int least = 0, int most = 1'000'000) {
  int value = 0;
  if (!(text >> value) || value < least || value > most)
    throw std::invalid_argument{"a number is missing or out of range"};
  return value;
}

struct sizes {
  int vertices = 0;
  int arcs = 0;
  int resources = 0;
};

inline constexpr int most_resources = 12;

inline sizes read_sizes(std::istream& text) { return {number(text, 1), number(text), number(text, 1, most_resources)}; }

/// What a vertex uses is charged to the arcs into it. Lower limits must be zero.
template <std::size_t Resources>
problem<Resources> read_rest(std::istream& text, sizes size) {
  const auto amounts = [&](int most = 1'000'000) {
    std::array<int, Resources> read{};
    for (int at = 0; at < size.resources; ++at) read.at(at) = number(text, 0, most);
    return read;
  };
  amounts(0);
  std::array<int, Resources> limits = amounts();
  std::vector<std::array<int, Resources>> vertex_use(size.vertices);
  for (std::array<int, Resources>& use : vertex_use) use = amounts();
  for (std::size_t at = 0; at < Resources; ++at) limits[at] -= vertex_use.front()[at];
  std::vector<std::pair<std::uint32_t, std::uint32_t>> ends;
  std::vector<road<Resources>> roads;
  while (std::ssize(roads) < size.arcs) {
    ends.push_back({number(text, 1, size.vertices) - 1, number(text, 1, size.vertices) - 1});
    roads.push_back({number(text), amounts()});
    for (std::size_t at = 0; at < Resources; ++at) roads.back().use[at] += vertex_use[ends.back().second][at];
  }
  return {{boost::edges_are_unsorted_multi_pass, ends.begin(), ends.end(), roads.begin(),
           static_cast<std::uint32_t>(size.vertices)},
          limits};
}

}  // namespace rcsp
