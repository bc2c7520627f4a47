#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "railopt/colgen/column_generation.hpp"
#include "railopt/crew/detail/coverage.hpp"
#include "railopt/crew/schedule_result.hpp"

namespace railopt::crew::detail {

/// What the search has for one group of depots.
struct group_plan {
  solve_status status = solve_status::unknown;
  std::vector<duty_sketch> duties;
  std::vector<std::size_t> impossible;  ///< tasks that no legal duty works
  std::vector<std::size_t> unmet;       ///< other tasks that the duties leave
  std::optional<double> objective;      ///< where there are no others
  std::optional<double> bound;
  bool from_dive = false;  ///< the duties are those of a dive that ran to its end
};

/// Column generation for one group of depots.
template <any_master_policy Master, duty_rule... Extra>
class group_search {
 public:
  group_search(const trip_index& index, depot_group group, const schedule_options& options, const Extra&... extra)
      : model_{index.given(), index.trips(), std::move(group), busy_with<Extra...>, sizeof...(Extra) > 0},
        rules_{index.given(), extra...},
        method_{options.method},
        approximate_above_{options.approximate_above} {}

  /// Finds a duty for each task, and a first plan from those. The search will have about `time` on one thread. One that
  /// is not `alone` puts its bound first, since the whole plan has none without it.
  group_plan start(const search_budget& budget, wall_time time, bool alone) {
    coverage cover = find_cover(model_, rules_, model_.tasks(), budget);
    if (cover.proved) impossible_ = std::move(cover.missed);
    std::vector<master_row> rows = model_.rows();
    for (const std::size_t task : impossible_) rows[model_.row_of(task)].lower = 0;
    pricer_type pricer{model_, rules_, method_ == solve_method::paper};
    // With no clock to stop it, one exact round could run for hours.
    const double proof_seconds = time == no_time_limit ? 10 : time.count();
    if (method_ != solve_method::paper) {
      pricer.limit_proofs(least_labels + labels_for_each_second * proof_seconds,
                          std::max(8 * least_labels, reserve_for_each_second * (proof_seconds - 15)));
    }
    colgen_options options = options_for(cover.columns);
    if (!alone) {
      options.stages.relax.share = 0.25;
      options.stages.refine.dive_share = 0.25;
      options.stages.bound.first_round_share = 1;
      options.stages.bound.share = 0.6;
      options.stages.refine.single_dive_share = 0.6;
    }
    // Slow dives lose less, which on a dense line is a whole duty, and further proofs prove more. Both need the time.
    if (time < no_time_limit && time.count() > ample_seconds_for_a_task * static_cast<double>(model_.tasks().size())) {
      options.stages.improve.dive = {
          .tolerance = 0.003, .first_rounds = 30, .rounds = 6, .pace = 0.04, .backtracks = 2};
      options.stages.bound.tighten = true;
      options.stages.bound.share = std::max(options.stages.bound.share, 0.45);
    }
    options_ = options;
    search_.emplace(std::move(rows), pricer, Master{}, options);
    for (column<duty_sketch>& item : cover.columns) search_->add(std::move(item));
    return run({.work_limit = 0});
  }

  /// Goes on from where it was. One that `yields` ends when a few parts in a row gain nothing. Precondition: it has
  /// been started.
  group_plan run(const search_options& limits, bool yields = false) {
    options_.patience = yields ? std::optional{parts_before_yielding} : std::nullopt;
    search_.value().set_options(options_);
    search_budget budget{limits};
    search_options watched = limits;
    bool diving = false;
    bool dived = false;
    watched.on_progress = [&](progress state) {
      state.bound = at_least_zero(state.bound);
      diving = state.phase == "dive";
      budget.spend(state.work - std::min(state.work, budget.work()));
      if (limits.on_progress) limits.on_progress(state);
    };
    const colgen_result<duty_sketch> found = search_.value().solve(watched, [&](const auto&) { dived = diving; });
    group_plan plan{.status = found.status,
                    .impossible = impossible_,
                    .bound = at_least_zero(found.bound),
                    .from_dive = dived && !budget.exhausted()};
    for (const shared_column<duty_sketch>& item : found.best.columns) plan.duties.push_back(item->payload);
    for (const std::size_t row : found.best.unmet_rows) {
      if (row < model_.tasks().size()) plan.unmet.push_back(model_.tasks()[row]);
    }
    if (found.best.unmet_rows.empty()) plan.objective = found.best.objective;
    return plan;
  }

 private:
  using pricer_type = duty_pricer<Extra...>;

  static constexpr double ample_seconds_for_a_task = 0.05;
  static constexpr double least_labels = 80'000;
  static constexpr double labels_for_each_second = 200;
  static constexpr double reserve_for_each_second = 50'000;  ///< a short search has none to spare
  static constexpr std::size_t parts_before_yielding = 4;

  /// No plan costs less than nothing, though an early bound may, by the deadhead cost that each trip gets back.
  [[nodiscard]] static std::optional<double> at_least_zero(std::optional<double> bound) {
    return bound ? std::optional{std::max(*bound, 0.0)} : std::nullopt;
  }

  [[nodiscard]] colgen_options options_for(const std::vector<column<duty_sketch>>& cover) const {
    const problem& given = model_.given();
    const double deadhead = given.rules.deadhead_cost;
    double dear = rules_.tariff().dearest(given.rules) + 20 * deadhead;
    for (const column<duty_sketch>& item : cover) dear = std::max(dear, item.cost);
    const auto tasks = static_cast<double>(model_.tasks().size() - impossible_.size());
    colgen_options options{.relaxation = {.shortfall_cost = 10 * dear, .fixed_cost = -deadhead * tasks}};
    double most_duties = 0;
    for (const duty_family& family : model_.families()) most_duties += model_.most_duties(family);
    if (!rules_.has_own_costs) options.relaxation.cost_ceiling = most_duties * model_.dearest_column();
    if (method_ == solve_method::paper) {
      options.relaxation.smoothing = 0;
      options.plain = true;
      return options;
    }
    options.relaxation.approximate_above = approximate_above_;
    options.relaxation.columns_per_row = 5;
    options.stages.refine.single_dive_above = 0.05;
    options.stages.bound.first_round_share = 0.7;
    options.stages.bound.share = 0.2;
    if (given.rules.shift) options.stages.bound.settling_share = 0.15;
    if (!rules_.tariff().flat() || rules_.has_own_costs) return options;
    options.whole_row = model_.days_row();
    if (deadhead == 0 || std::abs(deadhead * std::round(1 / deadhead) - 1) < 1e-12) {
      options.cost_step = deadhead == 0 ? 1 : deadhead;
    }
    return options;
  }

  schedule_model model_;
  schedule_rules<Extra...> rules_;
  solve_method method_;
  std::size_t approximate_above_;
  std::vector<std::size_t> impossible_;
  colgen_options options_;
  std::optional<column_generation<pricer_type, Master>> search_;
};

}  // namespace railopt::crew::detail
