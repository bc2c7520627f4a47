#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "railopt/colgen/solution.hpp"
#include "railopt/crew/detail/coverage.hpp"
#include "railopt/crew/schedule_result.hpp"

namespace railopt::crew::detail {

/// Names the chosen duties, by depot and sign-on. Of the crews on one trip the first works it, and the others ride.
[[nodiscard]] inline std::vector<duty> duties_from(const schedule_model& model,
                                                   std::vector<shared_column<duty_sketch>> chosen) {
  const problem& given = model.given();
  std::ranges::stable_sort(chosen, {}, [](const shared_column<duty_sketch>& item) {
    return std::tuple{item->payload.slot, item->payload.depot, item->payload.steps.front().start};
  });
  std::vector<duty> duties;
  std::vector<bool> worked(model.task_rows());
  id_vector<depot_id, int> counts(given.depots.size());
  for (const shared_column<duty_sketch>& item : chosen) {
    const duty_sketch& sketch = item->payload;
    const depot& home = given.depots[sketch.depot];
    step_list steps = sketch.steps;
    for (duty_step& step : steps) {
      if (step.what != step_kind::work) continue;
      const std::size_t row = model.task_row(step.trip, home.role);
      if (worked[row]) step.what = step_kind::ride;
      worked[row] = true;
    }
    duties.push_back(
        {sketch.slot ? (*given.base)[*sketch.slot].name : home.name + "-" + std::to_string(++counts[sketch.depot]),
         sketch.depot, legs_from(given, model.trips(), steps)});
  }
  return duties;
}

[[nodiscard]] inline uncovered_trip uncovered_at(const schedule_model& model, std::size_t row, const obstacle& cause) {
  const trip& piece = model.trips()[model.trip_of(row)];
  const crew_role role = model.role_of(row);
  const std::string who = model.roles().size() == 1 ? "crew" : role == crew_role::driver ? "driver" : "conductor";
  return {legs_of(model.given(), piece, activity::work, 1), role, cause.rule,
          "No " + who + " works " + describe(model.given(), piece) + ": " + cause.reason + "."};
}

/// For a trip that some legal duty may work, but the plan does not.
[[nodiscard]] inline obstacle crowded_out(const problem& given, bool proved) {
  const bool capped = std::ranges::any_of(given.depots, [](const depot& home) { return home.max_days.has_value(); });
  const std::string limit = given.base && capped ? "the base duties and max_days"
                            : given.base         ? "the base duties"
                            : capped             ? "max_days"
                                                 : "the rules";
  return {"", proved ? "no plan covers every trip within " + limit
                     : "the search found no place for it within " + limit + " in the time given"};
}

}  // namespace railopt::crew::detail
