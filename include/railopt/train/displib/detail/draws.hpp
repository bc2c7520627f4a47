#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "railopt/core/random.hpp"
#include "railopt/train/displib/search_state.hpp"

// The random choices that the standard moves share.
namespace railopt::train::displib::detail {

/// From 1 to `most`, with small values the likeliest.
[[nodiscard]] inline double draw_factor(random_source& random, double most) { return std::pow(most, random.uniform()); }

[[nodiscard]] inline fine_time draw_margin(const search_state& state, random_source& random) {
  return std::chrono::duration_cast<fine_time>(state.headway() * 2.0 * draw_factor(random, 12));
}

[[nodiscard]] inline routing_weights draw_weights(const search_state& state, random_source& random) {
  const double holding = 1.3 * state.second_cost() * random.uniform();
  return {.delay_weight = static_cast<float>(0.72 * draw_factor(random, 2.7)),
          .holding_weight = static_cast<float>(holding * random.uniform()),
          .lookback = 6 * state.headway()};
}

/// A train, the more likely the more it loses to others.
[[nodiscard]] inline train_id draw_delayed_train(const search_state& state, random_source& random) {
  train_id train;
  for (int tries = 0; tries < 50; ++tries) {
    train = train_id{random.below(state.train_count())};
    const auto loss = static_cast<double>(state.excess_cost(train));
    if (loss > 0 && random.chance(0.15 + loss / (2 * state.headway_cost()))) break;
  }
  return train;
}

inline void add_once(std::vector<train_id>& trains, train_id train) {
  if (std::ranges::find(trains, train) == trains.end()) trains.push_back(train);
}

/// Adds a few trains, or none, that use the same resources as the step's train at about that time.
inline void add_neighbours(const search_state& state, route_step at, std::vector<train_id>& trains,
                           random_source& random) {
  constexpr int spread = 8;
  std::size_t count = trains.size();
  while (random.chance(0.4)) ++count;
  for (std::size_t tries = 0; tries < 6 * count && trains.size() < count; ++tries) {
    const int position = std::clamp(static_cast<int>(at.position) + random.between(-spread, spread), 0,
                                    static_cast<int>(state.route_length(at.train)) - 1);
    const route_step near{at.train, static_cast<std::size_t>(position)};
    if (state.resource_count(near) == 0) continue;
    const std::size_t resource = random.below(state.resource_count(near));
    const std::optional<route_step> other = state.neighbour(near, resource, random.chance(0.5));
    if (!other || std::chrono::abs(state.start_of(*other) - state.start_of(near)) > 12 * state.headway()) continue;
    add_once(trains, other->train);
    if (random.chance(0.5)) at = *other;
  }
}

/// A step at which the train waits, the likelier the longer the wait. It need not be on a critical path.
[[nodiscard]] inline std::optional<route_step> draw_wait(const search_state& state, train_id train,
                                                         random_source& random) {
  std::optional<route_step> drawn;
  double waits = 0;
  for (route_step at{train}; at.position < state.route_length(train); ++at.position) {
    const auto wait = static_cast<double>(state.wait_at(at).count());
    waits += wait;
    if (wait > 0 && random.chance(wait / waits)) drawn = at;
  }
  return drawn;
}

/// A conflict on the critical path to a cost of `train`, the likelier the longer the wait. `scratch` is overwritten.
[[nodiscard]] inline std::optional<conflict> draw_conflict(const search_state& state, train_id train,
                                                           random_source& random, std::vector<conflict>& scratch) {
  route_step costly{train, state.route_length(train) - 1};
  std::size_t seen = 0;
  for (route_step at{train}; at.position < state.route_length(train); ++at.position) {
    if (state.cost_at(at) > 0 && random.below(++seen) == 0) costly = at;
  }
  state.critical_conflicts(costly, scratch);
  std::optional<conflict> drawn;
  double waits = 0;
  for (const conflict& each : scratch) {
    const auto wait = static_cast<double>(state.wait_at(each.waiting).count() + 1);
    waits += wait;
    if (random.chance(wait / waits)) drawn = each;
  }
  return drawn;
}

}  // namespace railopt::train::displib::detail
