#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "railopt/train/displib/detail/reinsertion.hpp"

namespace railopt::train::displib {

/// Routes again the trains of a conflict that costs something. That swaps them over the stretch that they share, or
/// moves their meet to another loop. Or it clears the way of a train that waits.
class resolve_conflict {
 public:
  static constexpr std::string_view name = "resolve a conflict";  ///< in `result::moves`

  /// Draws a delayed train and one of its conflicts or waits, and makes an A* search for each train taken out, and up
  /// to four more to mend the result. False if one finds no way, or the cost is likely to end far above `highest_cost`.
  bool apply(search_state& state, random_source& random, double highest_cost) {
    const train_id delayed = detail::draw_delayed_train(state, random);
    if (random.chance(0.2)) {
      const std::optional<route_step> wait = detail::draw_wait(state, delayed, random);
      return wait && reinsertion_.clear_way(state, *wait, random, highest_cost);
    }
    const std::optional<conflict> drawn = detail::draw_conflict(state, delayed, random, conflicts_);
    if (!drawn) return reinsertion_.replan(state, {&delayed, 1}, time_window{}.from, random, highest_cost);
    const auto [waiting, blocker] = *drawn;
    if (random.chance(0.18))
      return reinsertion_.give_way(state, blocker, state.start_of(waiting), random, highest_cost);
    trains_.assign(1, waiting.train);
    if (delayed != blocker && random.chance(0.3)) detail::add_once(trains_, delayed);
    if (random.chance(0.85)) trains_.push_back(blocker);
    detail::add_neighbours(state, waiting, trains_, random);
    if (random.chance(0.5)) random.shuffle(trains_);
    const fine_time wait = random.chance(0.5) ? state.wait_at(waiting) : fine_time{};
    return reinsertion_.replan(state, trains_, state.start_of(waiting) - wait, random, highest_cost);
  }

 private:
  detail::reinsertion reinsertion_;
  std::vector<conflict> conflicts_;
  std::vector<train_id> trains_;
};

}  // namespace railopt::train::displib
