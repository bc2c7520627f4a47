#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "railopt/crew/detail/candidate_pricer.hpp"

namespace railopt::crew::detail {

/// Gives each crew in turn its best duty while the others keep theirs, so that idle crews pick up what is uncovered.
/// That costs one round of pricing, where the relaxation needs dozens before it gives a plan. False if nothing gained.
///
/// `duties` has one for each of the pricer's parts, in order.
template <duty_rule... Extra>
bool repair_in_turn(const reschedule_model& model, candidate_pricer<Extra...>& pricer, std::span<const master_row> rows,
                    double shortfall_cost, std::span<column<candidate>> duties, const search_budget& budget) {
  std::vector<double> duals(rows.size());
  const auto prize = [&](std::size_t task) {
    return rows[task].lower > 0 ? rows[task].penalty.value_or(shortfall_cost) : -unbounded;
  };
  const auto hold = [&](const column<candidate>& duty, bool held) {
    for (const std::size_t task : model.tasks_of(duty.payload.crew, duty.payload.steps)) {
      duals[task] = held ? -unbounded : prize(task);
    }
  };
  for (std::size_t task = 0; task < model.state().task_count(); ++task) duals[task] = prize(task);
  for (const column<candidate>& duty : duties) hold(duty, true);

  bool gained = false;
  for (std::size_t part = 0; part < duties.size() && !budget.interrupted(); ++part) {
    column<candidate>& duty = duties[part];
    double& to_beat = duals[model.crew_row(duty.payload.crew)];
    hold(duty, false);
    to_beat = duty.reduced_cost(duals) - 1e-12 * shortfall_cost;
    if (to_beat < unbounded) {
      std::vector<column<candidate>> better = pricer.price({duals, part, pricing_effort::quick}).columns;
      const auto best =
          std::ranges::min_element(better, {}, [&](const column<candidate>& item) { return item.reduced_cost(duals); });
      gained = gained || best != better.end();
      if (best != better.end()) duty = std::move(*best);
    }
    hold(duty, true);
  }
  return gained;
}

}  // namespace railopt::crew::detail
