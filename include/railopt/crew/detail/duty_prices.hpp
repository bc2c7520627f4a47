#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "railopt/core/random.hpp"
#include "railopt/crew/detail/schedule_model.hpp"

namespace railopt::crew::detail {

struct slot_price {
  double price = 0;
  seconds sign_on{};   ///< the earliest
  seconds sign_off{};  ///< the latest
  std::size_t slot = 0;
};

/// What one set of duals makes each part of a family's duties cost. Infinite means closed.
struct duty_prices {
  std::vector<double> arc_costs;
  std::vector<slot_price> slots;  ///< cheapest first; with no base duties, one that is free and always fits
  double signing_on = 0;

  /// Unless `exact`, a trip that gains nothing is only ridden, and one that gains is seldom ridden, by the `draw`. A
  /// `narrowed` network may lack the ride, so there the trip can still be worked.
  void set(const schedule_model& model, const duty_family& family, const duty_network& network,
           std::span<const double> duals, bool exact, std::uint64_t draw = 0, bool narrowed = false) {
    random_source random{draw};
    const problem& given = model.given();
    const double deadhead = given.rules.deadhead_cost;
    arc_costs.resize(cost_index::count(model.trips().size()));
    arc_costs[cost_index::access] = deadhead;
    for (const trip_id piece : network.trips) {
      const std::uint32_t row = model.row_of(piece, family.depot);
      const double dual = row == schedule_model::no_row ? -unbounded : duals[row];
      const bool rides = dual <= 0 && !model.trips()[piece].job;
      arc_costs[cost_index::work(piece)] = exact || narrowed || !rides ? deadhead - dual : unbounded;
      arc_costs[cost_index::ride(piece)] = exact || rides || random.chance(0.3) ? deadhead : unbounded;
    }
    signing_on = duty_tariff{given}.of_kind(family.kind);
    for (const column_entry& entry : family.entries) signing_on -= entry.value * duals[entry.row];
    slots.clear();
    if (!given.base) slots.push_back({0, duty_hours{}.sign_on, duty_hours{}.sign_off});
    for (const std::size_t slot : family.slots) {
      const base_duty& base = (*given.base)[slot];
      const double price = -duals[model.slot_row(slot)];
      if (price < unbounded) slots.push_back({price, base.sign_on, base.sign_off + given.rules.base_margin, slot});
    }
    // Of two that cost the same, the tighter leaves more room to other duties.
    std::ranges::sort(
        slots, {}, [](const slot_price& one) { return std::tuple{one.price, one.sign_off - one.sign_on, one.slot}; });
  }

  [[nodiscard]] const slot_price* cheapest_slot(seconds sign_on, seconds sign_off) const {
    for (const slot_price& slot : slots) {
      if (slot.sign_on <= sign_on && sign_off <= slot.sign_off) return &slot;
    }
    return nullptr;
  }
};

}  // namespace railopt::crew::detail
