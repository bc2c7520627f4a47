#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "railopt/core/search.hpp"
#include "railopt/train/displib/detail/timed_routes.hpp"

namespace railopt::train::displib::detail {

/// Tries every order of events for some of the trains, each event as early as its order allows. Other trains could only
/// be in their way, so if these have no solution then the problem has none. It recurses once for each event.
class enumeration {
 public:
  enumeration(const instance& given, std::vector<train_id> trains, std::size_t step_limit)
      : given_{given},
        trains_{std::move(trains)},
        steps_left_{step_limit},
        routes_(given.trains.size()),
        claims_(given.resource_count) {}

  /// `feasible`, `infeasible`, or `unknown` if the limits were reached.
  solve_status run() {
    if (continues(0, 0)) return solve_status::feasible;
    return cut_short_ ? solve_status::unknown : solve_status::infeasible;
  }

  [[nodiscard]] const timed_routes& routes() const { return routes_; }

 private:
  static constexpr std::size_t deepest = 1000;

  struct claim {
    train_id train;
    bool held = false;
    ticks until = 0;
  };

  [[nodiscard]] const std::vector<operation_id>& choices(train_id train) const {
    return routes_[train].empty() ? entry_ : given_.trains[train][routes_[train].back().operation].successors;
  }

  bool continues(ticks clock, std::size_t depth) {
    bool finished = true;
    for (const train_id train : trains_) {
      const auto too_late = [&](operation_id next) { return given_.trains[train][next].latest < clock; };
      if (!choices(train).empty() && std::ranges::all_of(choices(train), too_late)) return false;
      finished = finished && choices(train).empty();
    }
    if (finished) return true;
    for (const train_id train : trains_) {
      for (const operation_id next : choices(train)) {
        cut_short_ = cut_short_ || depth == deepest || steps_left_-- == 0;
        if (cut_short_) return false;
        if (continues_with(train, next, clock, depth)) return true;
      }
    }
    return false;
  }

  bool continues_with(train_id train, operation_id next, ticks clock, std::size_t depth) {
    timed_route& route = routes_[train];
    const node& entered = given_.trains[train][next];
    const node& left = route.empty() ? outside_ : given_.trains[train][route.back().operation];
    ticks start = std::max({clock, entered.earliest, route.empty() ? 0 : route.back().start + left.duration});
    for (const hold& held : entered.holds) {
      const claim& last = claims_[held.resource];
      if (last.train != train) start = std::max(start, last.held ? forever + 1 : last.until);
    }
    if (start > entered.latest) return false;

    const std::size_t trail_size = trail_.size();
    const auto set = [&](resource_id resource, claim value) {
      trail_.emplace_back(resource, std::exchange(claims_[resource], value));
    };
    for (const hold& held : left.holds) {
      set(held.resource, {train, false, std::max(claims_[held.resource].until, start + held.release)});
    }
    for (const hold& held : entered.holds) set(held.resource, {train, true, claims_[held.resource].until});
    route.push_back({next, start});
    if (continues(start, depth + 1)) return true;
    route.pop_back();
    for (; trail_.size() > trail_size; trail_.pop_back()) claims_[trail_.back().first] = trail_.back().second;
    return false;
  }

  const instance& given_;
  std::vector<train_id> trains_;
  std::size_t steps_left_;
  bool cut_short_ = false;
  timed_routes routes_;
  id_vector<resource_id, claim> claims_;
  std::vector<std::pair<resource_id, claim>> trail_;
  std::vector<operation_id> entry_{operation_id{0}};
  node outside_;
};

struct examination {
  std::optional<timed_routes> routes;
  std::string cause;  ///< why there is no solution, if that is proved
};

/// Looks for a train or a pair that cannot run even with no others about, and then enumerates the whole problem.
[[nodiscard]] inline examination examine(const instance& given, const search_budget& budget) {
  constexpr std::size_t steps_for_few = 20'000;
  constexpr std::size_t steps_for_all = 3'000'000;
  constexpr std::size_t most_paired = 60;
  const auto impossible = [&](std::vector<train_id> few) {
    return !budget.interrupted() && enumeration{given, std::move(few), steps_for_few}.run() == solve_status::infeasible;
  };
  const auto number = [](train_id train) { return std::to_string(train.index()); };
  std::vector<train_id> all;
  std::vector<train_id> pressed;
  for (const train_id train : given.trains.ids()) {
    if (impossible({train}))
      return {.cause = "Train " + number(train) + " cannot keep its latest starts, even with the network to itself."};
    all.push_back(train);
    if (is_pressed(given.trains[train]) && pressed.size() < most_paired) pressed.push_back(train);
  }
  for (auto first = pressed.begin(); first != pressed.end(); ++first) {
    for (auto second = first + 1; second != pressed.end(); ++second) {
      if (!impossible({*first, *second})) continue;
      return {.cause = "Trains " + number(*first) + " and " + number(*second) +
                       " cannot both run: in every order they deadlock, or one misses a latest start."};
    }
  }
  enumeration whole{given, all, steps_for_all / all.size()};
  const solve_status status = whole.run();
  if (status == solve_status::feasible) return {.routes = whole.routes()};
  return {.cause = status == solve_status::infeasible
                       ? "In every order the trains deadlock, or one misses a latest start."
                       : ""};
}

}  // namespace railopt::train::displib::detail
