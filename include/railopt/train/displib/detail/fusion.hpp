#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "railopt/train/displib/detail/closure.hpp"
#include "railopt/train/displib/detail/timed_routes.hpp"

namespace railopt::train::displib::detail {

using clash = std::pair<train_id, train_id>;

/// The pairs of trains where the first, on its `offered` route, would clash with the second on its `kept` one.
[[nodiscard]] inline std::vector<clash> clashes(const instance& given, const timed_routes& kept,
                                                const timed_routes& offered) {
  struct block {
    ticks from, until;
    train_id train;
    bool offered;
  };
  id_vector<resource_id, std::vector<block>> blocks(given.resource_count);
  const auto add = [&](train_id train, const timed_route& route, bool is_offered) {
    for (std::size_t at = 0; at < route.size(); ++at) {
      const ticks end = at + 1 < route.size() ? route[at + 1].start : forever;
      for (const hold& held : given.trains[train][route[at].operation].holds) {
        blocks[held.resource].push_back({route[at].start, end + held.release, train, is_offered});
      }
    }
  };
  for (const train_id train : kept.ids()) {
    if (kept[train] == offered[train]) continue;
    add(train, kept[train], false);
    add(train, offered[train], true);
  }
  std::vector<clash> found;
  for (std::vector<block>& order : blocks) {
    std::ranges::sort(order, {}, &block::from);
    for (auto first = order.begin(); first != order.end(); ++first) {
      for (auto second = first + 1; second != order.end() && second->from < first->until; ++second) {
        if (first->train == second->train || first->offered == second->offered) continue;
        found.push_back(first->offered ? clash{first->train, second->train} : clash{second->train, first->train});
      }
    }
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

/// Mixes two feasible solutions train by train, and may leave out a few trains that stand in the way of a good mixture.
class fusion {
 public:
  fusion(const instance& given, const timed_routes& kept, const timed_routes& offered)
      : kept_{kept}, offered_{offered} {
    for (const train_id train : kept.ids()) {
      prices_.push_back({price_of(given.trains[train], kept[train]), price_of(given.trains[train], offered[train])});
      implications_.emplace_back(taking(train), dropping(train));
    }
    for (const auto& [taken, dropped] : clashes(given, kept, offered))
      implications_.emplace_back(taking(taken), dropping(dropped));
  }

  /// The cheapest mixture, and of equally cheap ones the nearest to `kept`. A train with a `surcharge` may be left with
  /// no route, which counts as that much more than the dearer of its two.
  [[nodiscard]] timed_routes mix(const id_vector<train_id, std::optional<cost>>& surcharges = {}) const {
    std::vector<cost> gains(2 * kept_.size());
    std::vector<implication> implications = implications_;
    for (const train_id train : kept_.ids()) {
      const auto [kept, offered] = prices_[train];
      const std::optional<cost> surcharge = surcharges.empty() ? std::nullopt : surcharges[train];
      const cost unrouted = std::max(kept, offered) + surcharge.value_or(0);
      gains[dropping(train)] = kept - unrouted;
      gains[taking(train)] = unrouted - offered;
      if (!surcharge) implications.emplace_back(dropping(train), taking(train));
    }
    const std::vector<bool> chosen = best_closure(gains, implications);
    timed_routes mixed(kept_.size());
    for (const train_id train : kept_.ids()) {
      if (chosen[taking(train)]) mixed[train] = offered_[train];
      if (!chosen[dropping(train)]) mixed[train] = kept_[train];
    }
    return mixed;
  }

 private:
  /// The two choices about a train: to drop its kept route, and to take its offered one.
  static std::size_t dropping(train_id train) { return 2 * train.index(); }
  static std::size_t taking(train_id train) { return 2 * train.index() + 1; }

  const timed_routes& kept_;
  const timed_routes& offered_;
  id_vector<train_id, std::pair<cost, cost>> prices_;
  std::vector<implication> implications_;
};

}  // namespace railopt::train::displib::detail
