#pragma once

#include <algorithm>
#include <cstddef>

#include "railopt/train/detail/timed_plan.hpp"

namespace railopt::train::detail {

inline constexpr double change_penalty = 0.02;
inline constexpr double late_change_penalty = 0.3 / 60;

/// What a search aims at, on what scale, and within which limits.
struct search_goal {
  search_goal(const timed_plan& forecast, double least, double per_order, const standing_orders* in_force)
      : bound{least}, standing{in_force}, unit{typical_weight(forecast.breaches())}, order_weight{per_order} {
    if (standing != nullptr) order_weight = std::max(order_weight, trifle * unit);
    for (const pert_event event : forecast.facts().events.ids()) {
      if (!forecast.chosen().happens(event)) continue;
      longest_delay = std::max<seconds>(longest_delay, forecast.delay(event) + further_delay);
    }
  }

  /// Penalties, like temperatures, are given in typical weights of a breach.
  void impose(timed_plan& plan, penalties added) const {
    plan.limit_delay(longest_delay);
    plan.set_cost_margin(cost_margin * unit + 2 * order_weight);
    plan.set_penalties({added.change * unit + order_weight, added.delay * unit, added.late_change * unit,
                        added.hold * unit, added.overrun});
  }

  double bound;  ///< no plan weighs less
  const standing_orders* standing;
  double unit;          ///< the typical weight of a breach
  double order_weight;  ///< what a change must save
  seconds longest_delay = further_delay;

 private:
  static constexpr double cost_margin = 4;
  static constexpr double trifle = 0.5;  ///< the least that is worth altering the orders in force for
  /// Beyond the forecast's worst. Most claims count an hour's delay like a day's, so running a train at midnight would
  /// otherwise pass for a cheap way to cancel it.
  static constexpr seconds further_delay{30 * 60};

  [[nodiscard]] static double typical_weight(const claim_tracker& breaches) {
    if (const double median = breaches.claims().typical_weight(); median > 0) return median;
    const std::size_t custom = breaches.breached_custom().size();
    return custom > 0 ? breaches.weight() / static_cast<double>(custom) : 1.0;
  }
};

}  // namespace railopt::train::detail
