#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <vector>

#include "railopt/colgen/column_generation.hpp"
#include "railopt/crew/check.hpp"
#include "railopt/crew/detail/schedule_plan.hpp"
#include "railopt/crew/detail/validate.hpp"
#include "railopt/crew/rules.hpp"
#include "railopt/crew/schedule_result.hpp"

namespace railopt::crew {
namespace detail {

[[nodiscard]] inline colgen_options colgen_options_for(const schedule_model& model, double tasks, solve_method method) {
  const problem& given = model.given();
  const double deadhead = given.rules.deadhead_cost;
  // A best plan needs no more duties than tasks, and no duty is on a trip more than once a day.
  const double dearest = model.dearest_duty() + deadhead * (2.0 * static_cast<double>(model.trips().size()) + 2);
  colgen_options options{.relaxation = {.shortfall_cost = 10 * (model.dearest_duty() + 20 * deadhead),
                                        .cost_ceiling = tasks * dearest,
                                        .fixed_cost = -deadhead * tasks}};
  if (method == solve_method::paper) {
    options.relaxation.smoothing = 0;
    options.plain = true;
    return options;
  }
  options.relaxation.approximate_above = 60;

  if (given.workload) return options;
  options.whole_row = model.days_row();
  if (deadhead == 0 || std::abs(deadhead * std::round(1 / deadhead) - 1) < 1e-12) {
    options.cost_step = deadhead == 0 ? 1 : deadhead;
  }
  return options;
}

}  // namespace detail

/// Plans duties that cover the timetable, under the built-in rules and any `extra` ones. Trips that no legal duty can
/// work are named, and the rest are planned. Throws `std::invalid_argument` for a problem that cannot be meant.
template <master_policy Master, duty_rule... Extra>
[[nodiscard]] schedule_result schedule(const problem& given, const schedule_options& options = {},
                                       const Extra&... extra) {
  detail::validate(given);
  const search_budget budget{options.search};
  budget.report("start", std::nullopt);
  const detail::schedule_model model{given, sizeof...(Extra) > 0 ? detail::never_busy : detail::busy_station};
  const auto rules = detail::rules_of(given.rules, extra...);

  std::vector<master_row> rows = model.rows(sizeof...(Extra) > 0);
  std::vector<std::size_t> tasks;
  for (std::size_t row = 0; row < model.task_rows(); ++row) {
    if (rows[row].lower > 0) tasks.push_back(row);
  }
  detail::coverage cover = detail::find_cover(model, detail::duty_pricer{model, rules}, tasks, budget);
  if (!cover.proved) cover.missed.clear();
  for (const std::size_t row : cover.missed) rows[row].lower = 0;
  std::map<std::size_t, detail::obstacle> obstacles =
      detail::find_obstacles(given, cover.missed, search_budget{budget.portion(0.4)}, extra...);
  for (const std::size_t row : cover.missed) obstacles.try_emplace(row, "rules", "no legal duty can work it");

  column_generation search{
      std::move(rows), detail::duty_pricer{model, rules, options.method == solve_method::paper}, Master{},
      detail::colgen_options_for(model, static_cast<double>(tasks.size() - cover.missed.size()), options.method)};
  for (column<detail::duty_sketch>& item : cover.columns) search.add(std::move(item));
  const colgen_result<detail::duty_sketch> found = search.solve(budget.remainder());

  schedule_result result{.status = found.status, .duties = detail::duties_from(model, found.best.columns)};
  for (const std::size_t row : found.best.unmet_rows) {
    obstacles.emplace(row, detail::crowded_out(given, found.status == solve_status::infeasible));
  }
  for (const auto& [row, cause] : obstacles) result.uncovered.push_back(detail::uncovered_at(model, row, cause));
  if (!cover.missed.empty() && found.status != solve_status::infeasible) result.status = solve_status::partial;
  result.figures = check(given, result.duties).figures;
  result.bound = found.bound;
  return result;
}

}  // namespace railopt::crew
