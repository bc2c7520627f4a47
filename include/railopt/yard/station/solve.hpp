#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <mutex>
#include <optional>
#include <vector>

#include "railopt/core/thread_pool.hpp"
#include "railopt/yard/station/base_plan.hpp"
#include "railopt/yard/station/detail/fitting.hpp"
#include "railopt/yard/station/problem.hpp"

namespace railopt::yard::station {

struct station_options {
  search_options search;                         ///< the work limit is the base plan's
  solve_method method = solve_method::standard;  ///< the patent's takes cases whole, and gives up where none fits
};

namespace detail {

template <case_source Source>
[[nodiscard]] day_result plan_day(const fitting_context& context, const Source& cases, const day& date,
                                  const base_plan_result& base, const search_budget& budget) {
  day_result result{base.work};
  for (const extra& train : date.extras) {
    const search_options search{
        .time_limit = budget.time_left(), .seed = budget.options().seed, .stop = budget.options().stop};
    if (base.faults.size() >= most_faults) {
      result.extras.push_back({.notes = {"the base plan has too many conflicts"}});
    } else if (budget.interrupted()) {
      result.extras.push_back({.notes = {"the search was stopped early"}});
    } else {
      result.extras.push_back(extra_fitting{context, cases, date, train, result.work, search}.fit_into(result.work));
    }
  }
  return result;
}

}  // namespace detail

/// Makes the base plan, and from it each day's plan, fitting in the day's extras one after another. It adds no case:
/// only a person's approval does that. Throws `std::invalid_argument` for a problem that `validate` refuses.
template <case_source Source>
[[nodiscard]] station_result solve_station(const problem& task, const Source& cases,
                                           const station_options& options = {}) {
  validate(task);
  search_budget budget{options.search};
  station_result result{.period = task.period ? task.period : find_period(task.regular)};
  result.base = plan_base(task.place, task.regular, options.search,
                          options.method == solve_method::paper ? std::nullopt : result.period);
  result.base_took = budget.elapsed();
  result.objective = result.base.work.shunts();
  result.status = result.base.status;

  const detail::place_table places{task.place};
  const pattern_table patterns{task.regular, result.period, task.tolerance, task.overrides};
  const detail::fitting_context context{task.place, places, patterns, task.reuse, result.base.faults, options.method};
  result.days.resize(task.days.size());
  std::mutex totals;
  thread_pool{options.search.threads}.for_each(task.days.size(), [&](std::size_t number, unsigned /*thread*/) {
    result.days[number] = detail::plan_day(context, cases, task.days[number], result.base, budget);
    const std::scoped_lock lock{totals};
    for (const extra_result& fitted : result.days[number].extras) {
      result.objective += fitted.changes.size();
      if (result.status == solve_status::optimal) result.status = solve_status::feasible;
      if (fitted.how == outcome::unplanned) result.status = solve_status::partial;
    }
    budget.spend();
    budget.report("extra trains", std::nullopt);
  });
  if (result.status != solve_status::partial) {
    budget.report("extra trains", static_cast<double>(result.objective), static_cast<double>(result.base.bound));
  }
  return result;
}

}  // namespace railopt::yard::station
