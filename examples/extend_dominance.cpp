// A dominance rule of one's own for labeling: it finds a cheap journey within a deadline, with far fewer labels.
#include <boost/graph/adjacency_list.hpp>
#include <cstddef>
#include <iostream>
#include <optional>

#include "railopt/core/random.hpp"
#include "railopt/labeling/shortest_path.hpp"

struct road {
  int toll, seconds;
};
using road_map = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, road>;

struct in_time {
  struct state {
    double cost = 0;
    int seconds = 0;
  };
  int deadline = 0;

  [[nodiscard]] std::optional<state> extend(const state& so_far, const road& next) const {
    if (so_far.seconds + next.seconds > deadline) return std::nullopt;
    return state{so_far.cost + next.toll, so_far.seconds + next.seconds};
  }
  static bool dominates(const state& a, const state& b) { return a.cost <= b.cost && a.seconds <= b.seconds; }
};

// Ignores differences within a minute. Every path found still keeps the deadline, but the cheapest may be missed.
struct in_time_to_the_minute : in_time {
  static bool dominates(const state& a, const state& b) { return a.cost <= b.cost && a.seconds / 60 <= b.seconds / 60; }
};
static_assert(railopt::resource_model<in_time_to_the_minute, road>);

constexpr std::size_t towns = 60;

template <railopt::resource_model<road> Model>
std::size_t labels_of_search(const char* rule, const road_map& map, const Model& model) {
  railopt::path_search<road_map, Model> search;
  if (search.run(map, 0, towns - 1, model) > 0) std::cout << rule << ": tolls of " << search.state(0).cost;
  std::cout << ", from " << search.labels() << " labels\n";
  return search.labels();
}

int main() {
  railopt::random_source random{1};
  road_map map{towns};
  for (std::size_t from = 0; from + 1 < towns; ++from) {
    for (int choice = 0; choice < 3; ++choice) {
      const int seconds = random.between(100, 500);
      add_edge(from, from + 1, road{600 - seconds + random.between(0, 50), seconds}, map);
    }
  }
  const in_time exact{.deadline = 5 * 3600};
  const std::size_t labels = labels_of_search("Exact", map, exact);
  return labels_of_search("To the minute", map, in_time_to_the_minute{exact}) < labels ? 0 : 1;
}
