#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "railopt/colgen/column_generation.hpp"
#include "railopt/crew/detail/first_repair.hpp"
#include "railopt/crew/detail/plan_stream.hpp"
#include "railopt/crew/detail/plan_tidier.hpp"
#include "railopt/crew/detail/provisional.hpp"
#include "railopt/crew/disruption.hpp"
#include "railopt/crew/reschedule_check.hpp"

namespace railopt::crew {

/// Finds new duties in a disruption. Each run goes on from the candidates and the best plan of those before it, under
/// whatever weights it is given. `Extra` are a railway's own indicators: rules that a duty may break, at their weight.
template <any_master_policy Master, duty_rule... Extra>
class rescheduler {
 public:
  /// Throws `std::invalid_argument` for a disruption that cannot be meant.
  explicit rescheduler(const disruption& given, Extra... extra)
      : given_{given},
        model_{std::make_unique<detail::reschedule_model>(given, detail::busy_with<Extra...>)},
        rater_{std::make_unique<detail::candidate_rater<Extra...>>(*model_, extra...)},
        extra_{std::move(extra)...},
        best_{rater_->standing()},
        legal_{std::ranges::all_of(model_->choices(), &detail::crew_choices::standing_is_legal)} {}

  /// The first plan is the best so far under these weights, or at the start that of no replanning. `check` judges the
  /// last, and a fault makes the status `partial`. Throws `std::invalid_argument` for weights that cannot be meant, and
  /// `internal_error` if a plan refutes the bound.
  reschedule_result run(const indicator_weights& weights, const reschedule_options& options = {}) {
    costs_ = detail::indicator_costs{weights, names};
    detail::plan_stream stream{options, plans_, searched_, costs_.total()};
    reschedule_result result{.no_replanning_score = detail::plan_of(*model_, weights, names, rater_->standing()).score};
    const bool same_weights = published_ && published_->weights == weights;
    stream.offer(same_weights ? *published_ : detail::plan_of(*model_, weights, names, best_), legal_);
    stream.budget().report("start", {});

    if (model_->prepare(stream.budget())) {
      result.bound = stream.as_score(options.method == solve_method::paper ? run_paper(weights, options, stream)
                                                                           : run_standard(weights, options, stream));
    }
    published_ = result.best = stream.best();
    searched_ += stream.budget().elapsed();
    result.faults = faults_of(result.best);
    const double cost = costs_.sign * result.best.score;
    const bool proved = result.bound && costs_.sign * *result.bound >= cost - 1e-7 * (costs_.total() + cost);
    result.status = !result.faults.empty() ? solve_status::partial
                    : proved               ? solve_status::optimal
                                           : solve_status::feasible;
    result.reason = stream.on_target()                     ? stop_reason::target
                    : proved                               ? stop_reason::proved
                    : options.search.stop.stop_requested() ? stop_reason::request
                    : stream.at_limit()                    ? stop_reason::limit
                                                           : stop_reason::patience;
    return result;
  }

 private:
  using pricer_type = detail::candidate_pricer<Extra...>;
  using column_type = column<detail::candidate>;

  static constexpr auto& names = detail::crew_indicators<Extra...>::names;
  static constexpr std::size_t candidates_in_a_round = 8;
  static constexpr std::size_t parts_in_a_round = 4;
  static constexpr std::size_t first_candidates = 50;  ///< this and the next are the patent's
  static constexpr std::size_t new_candidates = 5;

  [[nodiscard]] pricer_type make_pricer(std::size_t per_crew) const { return {*rater_, costs_, per_crew}; }

  /// There are some where the revised timetable contradicts the past, or a crew is too far from home.
  [[nodiscard]] std::vector<fault> faults_of(const provisional_plan& plan) const {
    reschedule_check verdict =
        std::apply([&](const Extra&... own) { return check(given_, plan.weights, plan.duties(), own...); }, extra_);
    if (std::abs(verdict.plan.score - plan.score) > 1e-7 * (costs_.total() + std::abs(plan.score))) {
      verdict.faults.push_back({"", "score", "the checker scores this plan " + std::to_string(verdict.plan.score)});
    }
    return std::move(verdict.faults);
  }

  [[nodiscard]] colgen_options settings() const {
    const detail::situation& state = model_->state();
    colgen_options options{.relaxation = {.shortfall_cost = 1000 * costs_.total()}, .cost_step = costs_.step};

    std::vector<bool> counted = model_->open_tasks();
    for (const detail::candidate& duty : rater_->standing()) {
      const bool settled = !model_->choices()[duty.crew].has_choice();
      for (const std::size_t task : model_->tasks_of(duty.crew, duty.steps)) counted[task] = true;
      if (settled) options.relaxation.fixed_cost += duty.cost(costs_);
    }
    for (std::size_t task = 0; task < state.task_count(); ++task) {
      if (state.needed(task) && !counted[task]) options.relaxation.fixed_cost += costs_.uncovered;
    }
    return options;
  }

  void tune(colgen_options& chosen, const reschedule_options& options) const {
    chosen.relaxation.approximate_above = options.approximate_above;
    chosen.patience =
        std::min(options.patience, std::numeric_limits<std::size_t>::max() / parts_in_a_round) * parts_in_a_round;
    // Most crews keep their duties for nothing, so the master's own costs say little of the size of a change.
    chosen.relaxation.least_typical_cost = 3 * costs_.usual();
    // Longer steps at the root lead to needlessly high duals, which are slow to prove. A dive needs them.
    chosen.relaxation.least_typical_dual = 0.15 * costs_.usual();
    colgen_stages& stages = chosen.stages;
    stages.relax = {.share = 0.15, .tolerance = 0.01};
    stages.dive = {.tolerance = 0.003, .dual_step = 2};
    stages.refine = {.share = 0.15, .tolerance = 0.001, .dive_share = 0.1};
    stages.bound = {.share = 0.15, .tolerance = 0.0005};
    // A dive loses more with each guess, so on a dense line small parts gain most.
    stages.improve = {.smallest_part = 5, .largest_part = 16, .threshold = 0.4};
    stages.improve.dive.tolerance = 0.001;
    stages.improve.dive.backtracks = 20;
    stages.improve.dive.undo_dearest_step = true;
    stages.improve.dive.dual_step = 3;
  }

  /// The best plan's columns. A crew that could not be home in time without replanning is just sent home.
  [[nodiscard]] std::vector<column_type> start_columns(pricer_type& pricer) const {
    std::vector<column_type> columns;
    for (const detail::candidate& duty : best_) {
      const detail::crew_choices& own = model_->choices()[duty.crew];
      if (!own.has_choice()) continue;
      std::optional<detail::candidate> legal = duty;
      if (!own.standing_is_legal) legal = pricer.plainest(duty.crew, model_->tasks_of(duty.crew, duty.steps));
      columns.push_back(pricer.column_of(legal.value_or(duty)));
    }
    return columns;
  }

  bool publish(std::span<const shared_column<detail::candidate>> chosen, pricer_type& pricer,
               const indicator_weights& weights, detail::plan_stream& stream) {
    std::vector<detail::candidate> duties = detail::plan_tidier{pricer}.run(chosen);
    if (!stream.offer(detail::plan_of(*model_, weights, names, duties), true)) return false;
    best_ = std::move(duties);
    legal_ = true;
    return true;
  }

  std::optional<double> run_standard(const indicator_weights& weights, const reschedule_options& options,
                                     detail::plan_stream& stream) {
    pricer_type pricer = make_pricer(candidates_in_a_round);
    colgen_options chosen = settings();
    tune(chosen, options);
    const std::vector<master_row> rows = model_->rows(costs_.uncovered);
    if (!search_) {
      search_.emplace(rows, pricer, Master{}, chosen);
      search_->start_from(model_->first_duals(rows, 0.2 * costs_.usual()));
    }
    search_->set_options(chosen);
    if (search_weights_ && *search_weights_ != weights) {
      search_->revise(rows, pricer, [&](const column_type& item) { return item.payload.cost(costs_); });
    }

    search_budget& budget = stream.budget();
    std::vector<column_type> start = start_columns(pricer);
    for (int sweep = 0; search_weights_ != weights && sweep < 3 && !budget.exhausted(); ++sweep) {
      budget.spend();
      if (!detail::repair_in_turn(*model_, pricer, rows, chosen.relaxation.shortfall_cost, start, budget)) break;
      std::vector<shared_column<detail::candidate>> shared;
      for (const column_type& item : start) shared.push_back(std::make_shared<const column_type>(item));
      publish(shared, pricer, weights, stream);
      budget.report("repair", {});
    }
    search_weights_ = weights;
    search_->offer(std::move(start));
    const auto on_solution = [&](const colgen_solution<detail::candidate>& found) {
      publish(found.columns, pricer, weights, stream);
    };
    return search_->solve(budget.remainder(), on_solution).bound;
  }

  /// The patent's loop: solve the relaxation, keep it if it is integral, add a few candidates for each crew, and again.
  std::optional<double> run_paper(const indicator_weights& weights, const reschedule_options& options,
                                  detail::plan_stream& stream) {
    pricer_type pricer = make_pricer(new_candidates);
    relaxation_options plain = settings().relaxation;
    plain.smoothing = 0;
    plain.columns_per_row = unbounded;
    plain.approximate_above = std::numeric_limits<std::size_t>::max();
    const std::vector<master_row> rows = model_->rows(costs_.uncovered);
    const bool fresh = !paper_;
    if (fresh) paper_.emplace(rows, pricer, Master{}, plain);
    paper_->set_options(plain);
    for (std::size_t row = 0; row < rows.size(); ++row) paper_->set_row(row, rows[row]);
    paper_->change_costs([&](const column_type& item) { return item.payload.cost(costs_); });
    for (column_type& item : start_columns(pricer)) paper_->add(std::move(item));

    search_budget& budget = stream.budget();
    std::optional<double> bound;
    relaxation_status status = relaxation_status::stopped;
    for (std::size_t round = 0, idle = 0;
         status == relaxation_status::stopped && idle < options.patience && !budget.exhausted(); ++round, ++idle) {
      if (round < 2) std::ranges::fill(paper_->pricers(), fresh && round == 0 ? make_pricer(first_candidates) : pricer);
      status = paper_->solve(budget, {.rounds = 1});
      if (paper_->bound()) bound = std::max(*paper_->bound(), bound.value_or(0));
      std::vector<shared_column<detail::candidate>> chosen;
      bool integral = !budget.interrupted() && paper_->short_rows().empty();
      for (const pooled_column<detail::candidate>& each : paper_->columns()) {
        if (each.value > 0.5) chosen.push_back(each.item);
        integral = integral && std::abs(each.value - std::round(each.value)) < 1e-6;
      }
      if (integral && publish(chosen, pricer, weights, stream)) idle = 0;
      budget.report("relax", {}, bound);
    }
    return bound;
  }

  disruption given_;
  std::unique_ptr<detail::reschedule_model> model_;
  std::unique_ptr<detail::candidate_rater<Extra...>> rater_;
  std::tuple<Extra...> extra_;
  detail::indicator_costs costs_;
  std::optional<column_generation<pricer_type, Master>> search_;
  std::optional<indicator_weights> search_weights_;
  std::optional<relaxation<pricer_type, Master>> paper_;
  std::vector<detail::candidate> best_;
  bool legal_;  ///< as `plan_stream::offer` asks of the best plan
  std::optional<provisional_plan> published_;
  std::size_t plans_ = 0;
  wall_time searched_{};
};

}  // namespace railopt::crew
