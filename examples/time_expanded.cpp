// A barge goes up a river through a lock that shuts from noon to three. Which way burns the least fuel?
#include <iostream>
#include <optional>

#include "railopt/labeling/shortest_path.hpp"
#include "railopt/time_expanded/builder.hpp"

struct fuel_burnt {
  struct state {
    int cost = 0;
  };
  std::optional<state> extend(state so_far, int litres) const { return state{so_far.cost + litres}; }
  bool dominates(state a, state b) const { return a.cost <= b.cost; }
};

int main() {
  using event = railopt::timed_place<int>;
  const railopt::place_id quay{0}, lock{1}, mill{2};
  railopt::time_expanded_builder<int, int> river;  // times are hours, and an arc carries its litres
  river.add_grid(quay, 9, 18, 1);
  river.add_grid(lock, 9, 18, 1, [](event at) { return at.time < 12 || at.time >= 15; });
  river.add_grid(mill, 9, 18, 1);
  for (const railopt::place_id mooring : {quay, mill}) river.add_waiting_arcs(mooring, [](event, event) { return 0; });
  for (const int hours : {2, 3, 4}) {
    const auto litres = [](event from, event to) { return 120 / (to.time - from.time); };
    river.add_moving_arcs(quay, lock, hours, litres);
    river.add_moving_arcs(lock, mill, hours, litres);
  }

  const auto graph = river.build_between({quay, 9}, {mill, 18});
  const auto trip = railopt::shortest_path(graph, 0, num_vertices(graph) - 1, fuel_burnt{});
  for (const auto edge : trip->edges) {
    const event at = graph[target(edge, graph)];
    if (at.place == lock) std::cout << "Lock through at " << at.time << ":00, for " << trip->state.cost << " litres\n";
  }
  return trip->state.cost == 60 ? 0 : 1;
}
