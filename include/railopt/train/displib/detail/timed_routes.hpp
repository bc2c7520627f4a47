#pragma once

#include <algorithm>
#include <vector>

#include "railopt/train/displib/detail/instance.hpp"

namespace railopt::train::displib::detail {

struct timed_operation {
  operation_id operation;
  ticks start = 0;

  friend bool operator==(const timed_operation&, const timed_operation&) = default;
};

using timed_route = std::vector<timed_operation>;
/// All that it takes to restore a schedule.
using timed_routes = id_vector<train_id, timed_route>;

[[nodiscard]] inline cost price_of(const node_graph& graph, const timed_route& route) {
  cost sum = 0;
  for (const timed_operation& each : route) sum += graph[each.operation].price(each.start);
  return sum;
}

[[nodiscard]] inline cost price_of(const instance& given, const timed_routes& routes) {
  cost sum = 0;
  for (const train_id train : routes.ids()) sum += price_of(given.trains[train], routes[train]);
  return sum;
}

[[nodiscard]] inline solution to_solution(const instance& given, const timed_routes& routes) {
  struct timed_event {
    ticks start;
    event what;
  };
  std::vector<timed_event> events;
  for (const train_id train : routes.ids()) {
    for (const timed_operation& each : routes[train]) {
      events.push_back({each.start, {seconds{whole_seconds(each.start)}, train, each.operation}});
    }
  }
  std::ranges::stable_sort(events, {}, &timed_event::start);
  solution made{.objective_value = price_of(given, routes)};
  made.events.reserve(events.size());
  for (const timed_event& each : events) made.events.push_back(each.what);
  return made;
}

}  // namespace railopt::train::displib::detail
