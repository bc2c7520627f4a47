#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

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
  std::vector<double> tolls;
  std::vector<slot_price> slots;  ///< cheapest first; with no base duties, one that is free and always fits
  double signing_on = 0;

  /// Unless `exact`, a trip that gains nothing is only ridden.
  void set(const schedule_model& model, const duty_family& family, const duty_network& network,
           std::span<const double> duals, bool exact) {
    const problem& given = model.given();
    const double deadhead = given.rules.deadhead_cost;
    tolls.resize(toll::count(model.trips().size()));
    tolls[toll::access] = deadhead;
    for (const trip_id piece : network.trips) {
      const double dual = duals[model.task_row(piece, given.depots[family.depot].role)];
      const bool rides = dual <= 0 && !model.trips()[piece].job;
      tolls[toll::work(piece)] = exact || !rides ? deadhead - dual : unbounded;
      tolls[toll::ride(piece)] = deadhead;
    }
    signing_on = (given.workload ? 0 : work_days(family.kind)) -
                 work_days(family.kind) * (duals[model.days_row()] + duals[model.depot_row(family.depot)]);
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
