#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "railopt/train/displib/detail/draws.hpp"

namespace railopt::train::displib::detail {

/// Ruin and recreate, as the standard moves do it. Each gives up once the cost is far above `highest`.
class reinsertion {
 public:
  /// Routes the trains again in this order, around the moment `focus`.
  bool replan(search_state& state, std::span<const train_id> trains, fine_time focus, random_source& random,
              double highest) {
    time_window window;
    if (!random.chance(0.12)) {
      window.from = focus - draw_margin(state, random);
      if (random.chance(0.6)) window.until = focus + 3 * draw_margin(state, random) / 2;
    }
    state.take_out(trains, window);
    if (!insert_all(state, trains, random.chance(0.25), random, highest)) return false;
    if (random.chance(0.5)) window.until = end_of_time;
    return repair(state, window, random, highest);
  }

  /// Takes out the trains that a waiting one would meet if it went on at once, and routes it before them. A long wait
  /// is seldom due to the last train waited for alone.
  bool clear_way(search_state& state, route_step waiting, random_source& random, double highest) {
    const fine_time wait = state.wait_at(waiting);
    const std::size_t last = std::min(waiting.position + static_cast<std::size_t>(2 * draw_factor(random, 8)),
                                      state.route_length(waiting.train) - 1);
    group_.assign(1, waiting.train);
    for (route_step at = waiting; at.position < last && group_.size() <= most_cleared; ++at.position) {
      state.add_occupants(at, {state.start_of(at) - wait, state.start_of({at.train, at.position + 1}) - wait}, group_);
    }
    if (group_.size() > 2 * most_cleared) return false;
    time_window window{.from = state.start_of(waiting) - wait - draw_margin(state, random)};
    if (random.chance(0.3)) window.until = state.start_of({waiting.train, last}) + draw_margin(state, random);
    state.take_out(group_, window);
    const std::span others = std::span{group_}.subspan(1);
    random.shuffle(others);
    return insert_all(state, group_, random.chance(0.5), random, highest) && repair(state, window, random, highest);
  }

  /// Takes a train out, lets some of those that it held up make the most of that, and fits it in last.
  bool give_way(search_state& state, train_id blocker, fine_time focus, random_source& random, double highest) {
    time_window window;
    if (!random.chance(0.5)) window.from = focus - draw_margin(state, random);
    state.take_out({&blocker, 1}, window);
    group_.clear();
    for (const train_id train : state.touched_trains()) {
      if (train != blocker && state.cost_change(train) < 0) group_.push_back(train);
    }
    random.shuffle(group_);
    group_.resize(std::min(group_.size(), static_cast<std::size_t>(draw_factor(random, 8))));
    state.take_out(group_, window);
    group_.push_back(blocker);
    for (const train_id train : group_) {
      routing_weights weights = draw_weights(state, random);
      if (train == blocker) weights.delay_weight *= static_cast<float>(draw_factor(random, 7));
      if (!state.insert(train, weights, random, highest + first_spare * state.headway_cost())) return false;
    }
    return repair(state, window, random, highest);
  }

 private:
  /// By how many headways the cost may pass the highest acceptable, as a repair may yet win that back.
  static constexpr double first_spare = 1.5;
  static constexpr double repair_spare = 0.6;
  static constexpr std::size_t most_repairs = 4;
  /// The way is cleared no further once this many trains are in it, and not at all if twice as many are.
  static constexpr std::size_t most_cleared = 5;

  static bool insert_all(search_state& state, std::span<const train_id> trains, bool first_has_priority,
                         random_source& random, double highest) {
    for (const train_id train : trains) {
      routing_weights weights = draw_weights(state, random);
      if (random.chance(0.12)) weights.delay_weight *= static_cast<float>(draw_factor(random, 55));
      if (first_has_priority && train == trains.front()) {
        weights.delay_weight *= 0.3F;
        weights.holding_weight *= 0.3F;
      }
      if (!state.insert(train, weights, random, highest + first_spare * state.headway_cost())) return false;
    }
    return true;
  }

  /// While the cost is too high, routes again the train that has lost most.
  bool repair(search_state& state, time_window window, random_source& random, double highest) {
    for (group_.clear(); group_.size() < most_repairs && state.cost() > highest;) {
      const train_id train = worst_hit(state);
      if (!train.valid()) break;
      group_.push_back(train);
      state.take_out({&train, 1}, window);
      const routing_weights weights = draw_weights(state, random);
      if (!state.insert(train, weights, random, highest + repair_spare * state.headway_cost())) return false;
    }
    return true;
  }

  [[nodiscard]] train_id worst_hit(const search_state& state) const {
    train_id worst;
    cost most = 0;
    for (const train_id train : state.touched_trains()) {
      if (state.cost_change(train) > most && std::ranges::find(group_, train) == group_.end()) {
        most = state.cost_change(train);
        worst = train;
      }
    }
    return worst;
  }

  std::vector<train_id> group_;
};

}  // namespace railopt::train::displib::detail
