#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "railopt/yard/depot/problem.hpp"

namespace railopt::yard::detail::depot {

/// Takes out of the routes each junction that forbids nothing: all shunts over it also share another junction, or the
/// only driver. On a real ladder most points are of this kind, and without them more tracks are alike.
[[nodiscard]] inline depot_problem without_implied_junctions(depot_problem problem) {
  layout& yard = problem.yard;
  id_vector<junction_id, std::vector<route_id>> users(yard.junctions.size());
  for (const route_id way : yard.routes.ids()) {
    for (const junction_id used : yard.routes[way].junctions) {
      if (users[used].empty() || users[used].back() != way) users[used].push_back(way);
    }
  }
  const bool one_driver = problem.drivers == 1 && !problem.soft.drivers;
  id_vector<junction_id, junction_id> new_number(users.size());
  decltype(yard.junctions) kept;
  for (const junction_id at : users.ids()) {
    const auto implies = [&](junction_id other) {
      return other != at && std::ranges::includes(users[other], users[at]);
    };
    if (one_driver || users[at].empty() || std::ranges::any_of(yard.routes[users[at].front()].junctions, implies)) {
      users[at].clear();
    } else {
      new_number[at] = kept.add(yard.junctions[at]);
    }
  }
  yard.junctions = std::move(kept);
  for (route& way : yard.routes) {
    for (junction_id& used : way.junctions) used = new_number[used];
    std::erase(way.junctions, junction_id{});
  }
  return problem;
}

}  // namespace railopt::yard::detail::depot
