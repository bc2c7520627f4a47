#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <tuple>
#include <vector>

#include "railopt/colgen/column_generation.hpp"
#include "railopt/crew/detail/first_repair.hpp"
#include "railopt/crew/detail/plan_stream.hpp"
#include "railopt/crew/disruption.hpp"
#include "railopt/crew/reschedule_check.hpp"

namespace railopt::crew {

/// Finds new duties in a disruption. Each run goes on from the candidates and the best plan of those before it, under
/// whatever weights it is given. `Extra` are a railway's own indicators: rules that a duty may break, at their weight.
template <master_policy Master, duty_rule... Extra>
class rescheduler {
 public:
  /// Throws `std::invalid_argument` for a disruption that cannot be meant.
  explicit rescheduler(const disruption& given, Extra... extra)
      : model_{std::make_unique<detail::reschedule_model>(
            given, sizeof...(Extra) > 0 ? detail::never_busy : detail::busy_station)},
        extra_{std::move(extra)...} {}

  /// The first plan is the best so far under these weights, or at the start that of no replanning.
  reschedule_result run(const indicator_weights& weights, const reschedule_options& options = {}) {
    costs_ = detail::indicator_costs{weights, detail::indicator_pack<Extra...>::names};
    detail::plan_stream stream{options, plans_, searched_};
    const pricer_type rater = pricer(0);
    std::vector<detail::candidate> standing;
    for (std::size_t crew = 0; crew < model_->choices().size(); ++crew) standing.push_back(rater.standing(crew));
    reschedule_result result{.no_replanning_score = detail::plan_of<Extra...>(*model_, weights, standing).score};
    if (best_.empty()) best_ = standing;
    const bool same_weights = published_ && published_->weights == weights;
    stream.offer(same_weights ? *published_ : detail::plan_of<Extra...>(*model_, weights, best_));
    stream.budget().report("start", stream.best().score);

    std::optional<double> bound;
    if (model_->prepare(stream.budget())) {
      bound = options.method == solve_method::paper ? run_paper(weights, options, stream)
                                                    : run_standard(weights, options, stream);
    }
    published_ = result.best = stream.best();
    searched_ += stream.budget().elapsed();
    const double cost = costs_.sign * result.best.score;
    if (bound) result.bound = costs_.sign * std::min(*bound, cost);
    const bool proved = bound && *bound >= cost - 1e-7 * (costs_.total() + cost);
    result.status = !keeps_hard_rules(result.best) ? solve_status::partial
                    : proved                       ? solve_status::optimal
                                                   : solve_status::feasible;
    result.reason = stream.on_target()                     ? stop_reason::target
                    : proved                               ? stop_reason::proved
                    : options.search.stop.stop_requested() ? stop_reason::request
                    : stream.budget().exhausted()          ? stop_reason::limit
                                                           : stop_reason::patience;
    return result;
  }

 private:
  using pricer_type = detail::candidate_pricer<Extra...>;
  using column_type = column<detail::candidate>;

  static constexpr std::size_t first_candidates = 50;
  static constexpr std::size_t new_candidates = 5;

  [[nodiscard]] pricer_type pricer(std::size_t per_crew) const {
    return std::apply([&](const Extra&... own) { return pricer_type{*model_, costs_, per_crew, own...}; }, extra_);
  }

  /// Only a past that the revised timetable contradicts, or a crew too far from home, can break them.
  [[nodiscard]] bool keeps_hard_rules(const provisional_plan& plan) const {
    return detail::check_against(model_->state(), plan.weights, plan.duties()).faults.empty();
  }

  [[nodiscard]] colgen_options colgen_options_for(const pricer_type& rater) const {
    const detail::situation& state = model_->state();
    colgen_options options{.relaxation = {.shortfall_cost = 1000 * costs_.total()}, .cost_step = costs_.step};

    options.relaxation.approximate_above = 60;
    std::vector<bool> counted = model_->open_tasks();
    for (std::size_t crew = 0; crew < state.crews().size(); ++crew) {
      for (const std::size_t task : model_->tasks_of(crew, rater.standing(crew).steps)) counted[task] = true;
      if (!model_->choices()[crew].has_choice()) options.relaxation.fixed_cost += rater.standing(crew).cost(costs_);
    }
    for (std::size_t task = 0; task < state.task_count(); ++task) {
      if (state.needed(task) && !counted[task]) options.relaxation.fixed_cost += costs_.uncovered;
    }
    return options;
  }

  /// The best plan's columns. A crew that could not be home in time without replanning is just sent home.
  [[nodiscard]] std::vector<column_type> start_columns(pricer_type& router) const {
    std::vector<column_type> columns;
    for (const detail::candidate& duty : best_) {
      const detail::crew_choices& own = model_->choices()[duty.crew];
      if (!own.has_choice()) continue;
      columns.push_back(router.column_of(
          own.standing_is_legal ? duty : router.plainest(duty.crew, model_->tasks_of(duty.crew, duty.steps))));
    }
    return columns;
  }

  bool publish(std::span<const shared_column<detail::candidate>> chosen, pricer_type& router,
               const indicator_weights& weights, detail::plan_stream& stream) {
    std::vector<detail::candidate> duties = detail::tidy(*model_, router, chosen);
    const bool better = stream.offer(detail::plan_of<Extra...>(*model_, weights, duties));
    if (better) best_ = std::move(duties);
    return better;
  }

  std::optional<double> run_standard(const indicator_weights& weights, const reschedule_options& options,
                                     detail::plan_stream& stream) {
    pricer_type router = pricer(new_candidates);
    colgen_options settings = colgen_options_for(router);
    settings.patience = options.patience;
    const std::vector<master_row> rows = model_->rows(costs_.uncovered);
    if (!search_) search_.emplace(rows, router, Master{}, settings);
    search_->set_options(settings);
    if (search_weights_ && *search_weights_ != weights) {
      search_->revise(rows, router, [&](const column_type& item) { return item.payload.cost(costs_); });
    }

    search_budget& budget = stream.budget();
    std::vector<column_type> start = start_columns(router);
    for (int sweep = 0; search_weights_ != weights && sweep < 3 && !budget.exhausted(); ++sweep) {
      budget.spend();
      if (!detail::repair_in_turn(*model_, router, rows, settings.relaxation.shortfall_cost, start, budget)) break;
      std::vector<shared_column<detail::candidate>> chosen;
      for (const column_type& item : start) chosen.push_back(std::make_shared<const column_type>(item));
      publish(chosen, router, weights, stream);
      budget.report("repair", stream.best().score);
    }
    search_weights_ = weights;
    search_->offer(std::move(start));

    search_options limits = budget.portion();
    std::uint64_t work = 0;
    limits.on_progress = [&](const progress& state) {
      budget.spend(state.work - std::exchange(work, state.work));
      budget.report(state.phase, stream.best().score,
                    state.bound ? std::optional{costs_.sign * std::min(*state.bound, costs_.sign * stream.best().score)}
                                : std::nullopt);
    };
    const auto on_solution = [&](const colgen_solution<detail::candidate>& found) {
      publish(found.columns, router, weights, stream);
    };
    return search_->solve(limits, on_solution).bound;
  }

  /// The patent's loop: solve the relaxation, keep it if it is whole, add a few candidates for each crew, and again.
  std::optional<double> run_paper(const indicator_weights& weights, const reschedule_options& options,
                                  detail::plan_stream& stream) {
    pricer_type router = pricer(new_candidates);
    relaxation_options settings = colgen_options_for(router).relaxation;
    settings.smoothing = 0;
    settings.columns_per_row = unbounded;
    settings.approximate_above = std::numeric_limits<std::size_t>::max();
    const std::vector<master_row> rows = model_->rows(costs_.uncovered);
    const bool fresh = !paper_;
    if (fresh) paper_.emplace(rows, router, Master{}, settings);
    paper_->set_options(settings);
    for (std::size_t row = 0; row < rows.size(); ++row) paper_->set_row(row, rows[row]);
    paper_->change_costs([&](const column_type& item) { return item.payload.cost(costs_); });
    for (column_type& item : start_columns(router)) paper_->add(std::move(item));

    search_budget& budget = stream.budget();
    std::optional<double> bound;
    relaxation_status status = relaxation_status::stopped;
    for (std::size_t round = 0, idle = 0;
         status == relaxation_status::stopped && idle < options.patience && !budget.exhausted(); ++round, ++idle) {
      if (round < 2) std::ranges::fill(paper_->pricers(), fresh && round == 0 ? pricer(first_candidates) : router);
      status = paper_->solve(budget, {.rounds = 1});
      if (paper_->bound()) bound = std::max(*paper_->bound(), bound.value_or(0));
      std::vector<shared_column<detail::candidate>> chosen;
      bool whole = !budget.interrupted() && paper_->short_rows().empty();
      for (const pooled_column<detail::candidate>& each : paper_->columns()) {
        if (each.value > 0.5) chosen.push_back(each.item);
        whole = whole && std::abs(each.value - std::round(each.value)) < 1e-6;
      }
      if (whole && publish(chosen, router, weights, stream)) idle = 0;
      budget.report("relax", stream.best().score, bound ? std::optional{costs_.sign * *bound} : std::nullopt);
    }
    return bound;
  }

  std::unique_ptr<detail::reschedule_model> model_;
  std::tuple<Extra...> extra_;
  detail::indicator_costs costs_;
  std::optional<column_generation<pricer_type, Master>> search_;
  std::optional<indicator_weights> search_weights_;
  std::optional<relaxation<pricer_type, Master>> paper_;
  std::vector<detail::candidate> best_;
  std::optional<provisional_plan> published_;
  std::size_t plans_ = 0;
  wall_time searched_{};
};

}  // namespace railopt::crew
