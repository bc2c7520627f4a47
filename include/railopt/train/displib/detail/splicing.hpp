#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "railopt/train/displib/detail/closure.hpp"
#include "railopt/train/displib/detail/timed_routes.hpp"

namespace railopt::train::displib::detail {

/// Mixes two feasible solutions leg by leg. A leg ends wherever both have the train in the same operation at the same
/// moment, so a long run does not tie one end of the network to the other, nor does a mere choice of track.
class splicing {
 public:
  splicing(const instance& given, const timed_routes& kept, const timed_routes& offered)
      : given_{given}, parents_{&kept, &offered}, blocks_(given.resource_count) {
    for (const train_id train : kept.ids()) {
      if (kept[train] != offered[train]) divide(train);
    }
    for (std::vector<block>& order : blocks_) forbid_clashes(order);
    std::ranges::sort(implications_);
    implications_.erase(std::unique(implications_.begin(), implications_.end()), implications_.end());
  }

  /// The cheapest mixture, and of equally cheap ones the nearest to `kept`.
  [[nodiscard]] timed_routes mix() const {
    const std::vector<bool> taken = best_closure(gains_, implications_);
    timed_routes mixed = *parents_[0];
    for (std::size_t number = 0; number < legs_.size(); ++number) {
      const leg& part = legs_[number];
      if (number == 0 || legs_[number - 1].train != part.train) mixed[part.train].clear();
      const std::size_t side = taken[number] ? 1 : 0;
      const timed_route& route = (*parents_[side])[part.train];
      for (std::size_t at = part.first[side]; at < part.last[side]; ++at) mixed[part.train].push_back(route[at]);
    }
    return mixed;
  }

 private:
  /// A position in the kept route, and one in the offered route.
  using positions = std::array<std::size_t, 2>;

  /// The starts of the operations from `first` up to `last`.
  struct leg {
    train_id train;
    positions first;
    positions last;
  };
  struct block {
    ticks from, until;
    std::uint32_t leg;
    bool offered;
  };

  [[nodiscard]] static ticks end_of(const timed_route& route, std::size_t at) {
    return at + 1 < route.size() ? route[at + 1].start : forever;
  }

  void divide(train_id train) {
    const timed_route& kept = (*parents_[0])[train];
    const timed_route& offered = (*parents_[1])[train];
    positions first{};
    ticks from = -1;
    // Operations are numbered in topological order, so the two routes are merged like sorted lists.
    for (std::size_t a = 0, b = 0; a + 1 < kept.size() && b + 1 < offered.size();) {
      if (kept[a].operation != offered[b].operation) {
        ++(kept[a].operation < offered[b].operation ? a : b);
        continue;
      }
      const ticks both_in = std::max(kept[a].start, offered[b].start);
      if (both_in <= std::min(kept[a + 1].start, offered[b + 1].start)) {
        add_leg({train, first, {a + 1, b + 1}}, from, both_in);
        // To change from one solution to the other here must leave time for the operation.
        const ticks duration = given_.trains[train][kept[a].operation].duration;
        const std::size_t next = legs_.size();
        if (offered[b].start + duration > kept[a + 1].start) implications_.emplace_back(next - 1, next);
        if (kept[a].start + duration > offered[b + 1].start) implications_.emplace_back(next, next - 1);
        first = {a + 1, b + 1};
        from = both_in;
      }
      ++a;
      ++b;
    }
    add_leg({train, first, {kept.size(), offered.size()}}, from, forever);
  }

  /// The leg answers for the operation before its first since the moment `from`, and for its last until `until`.
  void add_leg(const leg& part, ticks from, ticks until) {
    const timed_route& kept = (*parents_[0])[part.train];
    const timed_route& offered = (*parents_[1])[part.train];
    const auto number = static_cast<std::uint32_t>(legs_.size());
    legs_.push_back(part);
    cost& gain = gains_.emplace_back();
    const bool one_start = part.last == positions{part.first[0] + 1, part.first[1] + 1};
    if (one_start && kept[part.first[0]] == offered[part.first[1]]) return;
    for (const std::size_t side : {0U, 1U}) {
      const timed_route& route = side == 0 ? kept : offered;
      for (std::size_t at = std::max<std::size_t>(part.first[side], 1) - 1; at < part.last[side]; ++at) {
        const node& operation = given_.trains[part.train][route[at].operation];
        const bool begun = at < part.first[side];
        const bool goes_on = at + 1 == part.last[side] && at + 1 < route.size();
        if (!begun) gain += (side == 0 ? 1 : -1) * operation.price(route[at].start);
        for (const hold& held : operation.holds) {
          const block use{begun ? from : route[at].start, goes_on ? until : end_of(route, at) + held.release, number,
                          side == 1};
          if (use.from < use.until) blocks_[held.resource].push_back(use);
        }
      }
    }
  }

  /// To take an offered leg is to take every leg whose kept run it would clash with.
  void forbid_clashes(std::vector<block>& order) {
    std::ranges::sort(order, {}, &block::from);
    for (auto first = order.begin(); first != order.end(); ++first) {
      for (auto second = first + 1; second != order.end() && second->from < first->until; ++second) {
        if (first->offered == second->offered || legs_[first->leg].train == legs_[second->leg].train) continue;
        implications_.push_back(first->offered ? implication{first->leg, second->leg}
                                               : implication{second->leg, first->leg});
      }
    }
  }

  const instance& given_;
  std::array<const timed_routes*, 2> parents_;
  std::vector<leg> legs_;
  std::vector<cost> gains_;  ///< of taking each leg from the offered solution
  std::vector<implication> implications_;
  id_vector<resource_id, std::vector<block>> blocks_;
};

/// The cheapest solution in which every leg is run exactly as in one of two feasible solutions.
[[nodiscard]] inline timed_routes splice(const instance& given, const timed_routes& kept, const timed_routes& offered) {
  return splicing{given, kept, offered}.mix();
}

}  // namespace railopt::train::displib::detail
