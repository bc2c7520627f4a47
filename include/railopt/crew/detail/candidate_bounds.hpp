#pragma once

#include <algorithm>
#include <array>
#include <boost/range/iterator_range_core.hpp>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "railopt/crew/detail/indicator_costs.hpp"
#include "railopt/crew/detail/reschedule_model.hpp"

namespace railopt::crew::detail {

/// The least that the rest of a crew's duty can cost, with its lateness, its lost meals and too much work.
///
/// Taking other duties' tasks is paid for only once, so there is a tier for keeping to its own tasks, one for keeping
/// to its depot's, and one for any. Working time is held as a notional start, the clock less the work so far, which
/// only breaks move, and by which a few levels say all that matters. Unlike the resource of a `completion_table` it has
/// no end: the last level is for all that are safe from the limit.
class candidate_bounds {
 public:
  /// With a `draw`, breaks are rounded both ways instead of up. That guides a search better, but gives no bound.
  void compute(const crew_choices& own, std::span<const double> arc_costs, const indicator_costs& costs,
               std::optional<std::uint32_t> draw = {}) {
    own_ = &own;
    for (shift_ = 0; (own.extent.safe_start - own.extent.earliest_start).count() > static_cast<int>(top << shift_);)
      ++shift_;
    const std::int32_t width = 1 << shift_;
    phase_ = draw ? static_cast<std::int32_t>(*draw >> 8U) % width : 0;
    credit_ = draw ? static_cast<std::int32_t>(*draw % 256) * width / 128 : 2 * width - 1;
    rounds_up_ = !draw;
    meal_cost_ = costs.of(indicator_bit::meal) / std::max(own.extent.meals_at_stake, 1);
    rows_.resize(std::max<std::size_t>(rows_.size(), num_vertices(own.network.graph)));
    rows_[own.network.sink()] = {};
    for (std::uint32_t vertex = own.network.sink(); vertex-- > 0;) settle(vertex, arc_costs, costs);

    double reach = arc_costs[cost_index::forfeit];
    for (const float least : rows_[0][0]) reach = std::max<double>(reach, least < closed ? std::abs(least) : 0);
    margin_ = 1e-5 * reach;
    for (rule_mask met = 0; met < entry_.size(); ++met) {
      for (std::size_t tier = 0; tier < tiers.size(); ++tier) entry_[met][tier] = costs.of(tiers[tier] & ~met);
    }
  }

  /// For a label that has met some indicators, and worked so long.
  [[nodiscard, gnu::always_inline]] double at(std::uint32_t vertex, rule_mask met, seconds worked) const {
    const bool safe = (met & indicator_bit::work) != 0;
    const by_tier& rest = rows_[vertex][safe ? top : level_of(own_->network.graph[vertex].time - worked)];
    const std::array<double, 3>& entry = entry_[met & tiers.back()];
    // The table charges each lost meal, and the score only the first.
    const double refund =
        (met & indicator_bit::meal) != 0 ? meal_cost_ * std::max(own_->extent.meals_at_stake - 1, 0) : 0;
    return std::min({entry[0] + rest[0], entry[1] + rest[1], entry[2] + rest[2]}) - refund - margin_;
  }

 private:
  static constexpr std::size_t top = 15;
  static constexpr float closed = std::numeric_limits<float>::infinity();
  static constexpr std::array<rule_mask, 3> tiers{0, indicator_bit::other_duty,
                                                  indicator_bit::other_duty | indicator_bit::other_depot};
  using by_tier = std::array<float, 4>;  // the fourth fills a vector register
  using row = std::array<by_tier, top + 1>;

  [[nodiscard]] std::size_t level_of(seconds start) const {
    const std::int64_t past = std::int64_t{start.count()} - own_->extent.earliest_start.count() + credit_;
    return static_cast<std::size_t>(std::clamp<std::int64_t>(past >> shift_, 0, top));
  }

  /// The ends of a break are rounded, so that the errors of its steps along a timeline cancel.
  [[nodiscard]] std::size_t levels_gained(const duty_arc& arc, seconds from, seconds to) const {
    const std::int32_t idle = (to - from - arc.work).count();
    if (idle == 0) return 0;
    const std::int32_t into = (from.count() + phase_) & ((1 << shift_) - 1);
    const bool begins = rounds_up_ && own_->network.steps_of(arc).front().is_first_part();
    return static_cast<std::size_t>((into + idle) >> shift_) + (begins ? 1 : 0);
  }

  [[gnu::always_inline]] static void lower(by_tier& here, const by_tier& there, const by_tier& cost) {
    by_tier least;
    for (std::size_t tier = 0; tier < least.size(); ++tier) {
      const float through = there[tier] + cost[tier];
      least[tier] = here[tier] < through ? here[tier] : through;
    }
    here = least;
  }

  void settle(std::uint32_t vertex, std::span<const double> arc_costs, const indicator_costs& costs) {
    const duty_network& network = own_->network;
    const seconds time = network.graph[vertex].time;
    row here;
    here.fill({closed, closed, closed, closed});
    for (const duty_edge edge : boost::make_iterator_range(out_edges(vertex, network.graph))) {
      const duty_arc& arc = network.graph[edge];
      const std::uint32_t head = target(edge, network.graph);
      const step_rating rating = own_->arcs[edge.idx];
      double cost = arc_costs[arc.cost] + (arc.loses_meal ? meal_cost_ : 0);
      if (cost == unbounded) continue;
      if (head == network.sink()) {
        // Only the last arc can meet these, unless the past has.
        const rule_mask at_end = rating.met & ~own_->arcs.front().met & (indicator_bit::late | indicator_bit::taxi);
        cost += costs.of(step_rating{at_end, rating.late_minutes});
      }
      const auto open = static_cast<float>(cost);
      const by_tier step{(rating.met & tiers[2]) != 0 ? closed : open,
                         (rating.met & indicator_bit::other_depot) != 0 ? closed : open, open, open};
      const row& there = rows_[head];
      if (head == network.sink()) {
        const auto over = static_cast<float>(costs.of(indicator_bit::work));
        for (std::size_t level = 0; level <= top; ++level) {
          const seconds start = own_->extent.earliest_start + seconds{static_cast<std::int32_t>(level << shift_)};
          const float charge = time + arc.work - start > own_->extent.most_work ? over : 0;
          lower(here[level], {charge, charge, charge, charge}, step);
        }
      } else if (vertex == 0) {
        for (by_tier& each : here) lower(each, there[level_of(network.graph[head].time - arc.work)], step);
      } else {
        const std::size_t gained = levels_gained(arc, time, network.graph[head].time);
#pragma GCC unroll 16
        for (std::size_t level = 0; level <= top; ++level)
          lower(here[level], there[std::min(level + gained, top)], step);
      }
    }
    rows_[vertex] = here;
  }

  const crew_choices* own_ = nullptr;
  std::vector<row> rows_;
  int shift_ = 0;  ///< a level is two to this power of seconds
  std::int32_t phase_ = 0;
  std::int32_t credit_ = 0;
  bool rounds_up_ = true;
  double meal_cost_ = 0;
  std::array<std::array<double, 3>, 4> entry_{};  ///< what is yet to pay for each tier, by what has been met
  double margin_ = 0;                             ///< for single precision
};

}  // namespace railopt::crew::detail
