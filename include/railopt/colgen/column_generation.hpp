#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "railopt/colgen/detail/dive.hpp"
#include "railopt/colgen/detail/improver.hpp"
#include "railopt/colgen/relaxation.hpp"
#include "railopt/colgen/solution.hpp"
#include "railopt/core/thread_pool.hpp"

namespace railopt {

/// Chooses columns to meet the rows at least cost: it solves the relaxation, dives for a solution, proves a bound, and
/// then re-solves parts of the solution on every thread. A unit of work is one round of pricing.
///
/// To pause, request the options' `stop`. The next `solve` goes on with all the columns found so far.
template <column_pricer Pricer, master_policy Master>
class column_generation {
 public:
  using payload_type = typename Pricer::payload_type;
  using column_type = column<payload_type>;
  using solution_type = colgen_solution<payload_type>;
  using listener = std::function<void(const solution_type&)>;

  column_generation(std::vector<master_row> rows, const Pricer& pricer, Master master,
                    const colgen_options& options = {})
      : options_{options}, root_{std::move(rows), pricer, std::move(master), options.relaxation} {}

  void add(column_type item) { root_.add(std::move(item)); }

  void set_options(const colgen_options& options) {
    options_ = options;
    root_.set_options(options.relaxation);
  }

  /// A known choice of columns, to start from if it is the best so far.
  void offer(std::vector<column_type> columns) {
    std::vector<shared_column<payload_type>> chosen;
    for (column_type& item : columns)
      root_.add(chosen.emplace_back(detail::share(std::move(item), root_.rows().size())));
    rated known = detail::selection<payload_type>{root_.rows(), root_.options(), chosen}.finish();
    if (known.merit < best_.merit) best_ = std::move(known);
  }

  /// New bounds and penalties for the same rows, a pricer to match, and a new cost for each column found so far.
  template <std::invocable<const column_type&> Cost>
    requires std::is_copy_assignable_v<Pricer>
  void revise(const std::vector<master_row>& rows, const Pricer& pricer, Cost cost_of) {
    for (std::size_t row = 0; row < rows.size(); ++row) root_.set_row(row, rows[row]);
    std::ranges::fill(root_.pricers(), pricer);
    root_.change_costs(cost_of);
    std::vector<column_type> columns;
    for (const shared_column<payload_type>& item : std::exchange(best_, {}).solution.columns) {
      columns.emplace_back(*item).cost = cost_of(*item);
    }
    offer(std::move(columns));
    bound_.reset();
    infeasible_ = false;
    stage_ = stage::relax;
  }

  /// `on_solution` gets each solution that meets every hard row and beats those before, on the caller's thread.
  colgen_result<payload_type> solve(const search_options& limits = {}, listener on_solution = {}) {
    search_budget budget{limits};
    on_solution_ = std::move(on_solution);
    consider(detail::rounded(root_), budget, "start");
    if (stage_ == stage::relax) relax(budget);
    if (stage_ == stage::dive) dive(budget);
    if (stage_ == stage::refine) refine(budget);
    if (stage_ == stage::prove) prove(budget);
    if (stage_ == stage::improve) improve(budget, false);
    on_solution_ = {};
    const bool met = best_.solution.unmet_rows.empty();
    const solve_status status = infeasible_ ? solve_status::infeasible
                                : !met      ? solve_status::partial
                                : closed()  ? solve_status::optimal
                                            : solve_status::feasible;
    return {status, best_.solution, bound()};
  }

 private:
  using rated = detail::rated_solution<payload_type>;
  using relaxation_type = relaxation<Pricer, Master>;
  enum class stage : std::uint8_t { relax, dive, refine, prove, improve, done };

  static constexpr std::size_t default_patience = 200;
  static constexpr std::size_t most_rows_to_close = 400;
  static constexpr std::uint64_t rounds_between_merges = 150;

  [[nodiscard]] std::optional<double> bound() const {
    if (!bound_ || infeasible_) return std::nullopt;
    const double offset = options_.relaxation.fixed_cost;
    const double step = options_.cost_step.value_or(0);
    const double raised = step > 0 ? offset + step * std::ceil((*bound_ - offset) / step - 1e-4) : *bound_;
    return best_.solution.unmet_rows.empty() ? std::min(raised, best_.solution.objective) : raised;
  }

  [[nodiscard]] bool closed() const {
    return best_.solution.unmet_rows.empty() && bound() && *bound() >= best_.merit - 1e-7 * (1 + std::abs(best_.merit));
  }

  void report(const search_budget& budget, std::string_view phase) const {
    budget.report(phase, best_.solution.unmet_rows.empty() ? std::optional{best_.solution.objective} : std::nullopt,
                  bound());
  }

  bool consider(const rated& found, const search_budget& budget, std::string_view phase) {
    const bool better = found.merit < best_.merit - 1e-9;
    if (better) best_ = found;
    if (better && best_.solution.unmet_rows.empty() && on_solution_) on_solution_(best_.solution);
    report(budget, phase);
    return better;
  }

  void note(std::optional<double> proved) {
    if (proved) bound_ = std::max(*proved, bound_.value_or(-unbounded));
  }

  /// Solves the root a few rounds at a time, with a solution rounded from it in between.
  relaxation_status settle_root(search_budget& budget, double share, relaxation_goal goal, std::string_view phase) {
    search_budget part{budget.portion(share)};
    relaxation_status status = relaxation_status::stopped;
    for (goal.rounds = 2; status == relaxation_status::stopped && !part.exhausted() && !closed();
         goal.rounds = std::min<std::size_t>(goal.rounds + 2, 20)) {
      const std::uint64_t before = part.work();
      status = root_.solve(part, goal);
      budget.spend(part.work() - before);
      note(root_.bound());
      infeasible_ = infeasible_ || status == relaxation_status::infeasible;
      if (!options_.plain) consider(detail::rounded(root_), budget, phase);
      if (options_.plain) report(budget, phase);
      if (part.work() == before) break;
    }
    return status;
  }

  void relax(search_budget& budget) {
    const relaxation_goal quick{.effort = pricing_effort::quick, .tolerance = 0.03};
    settle_root(budget, options_.plain ? 1 : 0.3, options_.plain ? relaxation_goal{} : quick, "relax");
    if (!budget.exhausted()) stage_ = stage::dive;
  }

  void dive(search_budget& budget) {
    detail::dive_settings settings{.on_step = [&] { report(budget, "dive"); }};
    if (!options_.plain) {
      settings.first = {.effort = pricing_effort::quick, .tolerance = 0.01, .rounds = 10};
      settings.step = {.effort = pricing_effort::quick, .tolerance = 0.01, .rounds = 5};
      settings.pace = 0.05;
      settings.backtracks = 3;
      settings.may_hurry = true;
    }
    if (!closed()) {
      relaxation_type scout{root_};
      consider(detail::dive{scout, settings}.run(budget), budget, "dive");
    }
    if (!budget.exhausted()) stage_ = options_.plain ? stage::done : stage::refine;
  }

  [[nodiscard]] bool rough() const { return root_.rows().size() > options_.relaxation.approximate_above; }

  /// A better relaxation, and a slower dive from it on each thread.
  void refine(search_budget& budget) {
    if (rough()) {
      settle_root(budget, 0.12,
                  {.effort = pricing_effort::thorough, .tolerance = 0.004, .least_effort = pricing_effort::thorough},
                  "relax");
      search_budget part{budget.remainder(0.4)};
      improve(part, true);
      budget.spend(part.work());
    }
    if (!budget.exhausted()) stage_ = stage::prove;
  }

  void prove(search_budget& budget) {
    const relaxation_goal goal{.tolerance = rough() ? 0.0015 : 1e-9, .least_effort = pricing_effort::thorough};
    // One exact round comes first, so that there is a bound however little time there is.
    search_budget first{budget.portion(0.4)};
    root_.solve(first, {.rounds = 1, .least_effort = pricing_effort::exact});
    budget.spend(first.work());
    note(root_.bound());
    const bool solved = !first.interrupted() && settle_root(budget, 0.35, goal, "bound") == relaxation_status::solved;
    // Both branches must converge anew, which pays only where that is quick. Only the simplex can close a gap fully.
    const bool small = root_.rows().size() <= most_rows_to_close;
    if (options_.whole_row && !closed() && (small || (solved && budget.share_used() < 0.3))) {
      branch_on(*options_.whole_row,
                small ? relaxation_goal{.simplex = true, .least_effort = pricing_effort::thorough} : goal, budget);
    }
    if (!budget.exhausted()) stage_ = stage::improve;
  }

  /// The lower of the bounds with the row's sum rounded up and rounded down.
  void branch_on(std::size_t row, relaxation_goal goal, search_budget& budget) {
    // An approximate sum just short of a whole number may be just over it, and a split below it would gain nothing.
    const double above = std::ceil(root_.activity(row) + 0.05);
    const master_row whole = root_.rows()[row];
    if (!bound_ || !best_.solution.unmet_rows.empty() || above - 1 < std::max(whole.lower, 0.0) || above > whole.upper)
      return;
    search_budget part{budget.portion(goal.simplex ? 0.4 : 0.15)};
    goal.cutoff = best_.merit - 1e-8 * (1 + std::abs(best_.merit));
    goal.rounds = 300;
    for (const master_row& side : {master_row{above, whole.upper}, master_row{whole.lower, above - 1}}) {
      relaxation_type branch{root_};
      branch.set_row(row, side);
      branch.solve(part, goal);
      goal.cutoff = std::min(goal.cutoff, branch.bound().value_or(-unbounded));
      if (goal.cutoff <= *bound_) break;
    }
    budget.spend(part.work());
    note(goal.cutoff);
    report(budget, "bound");
  }

  /// With `once`, each thread only re-solves the whole.
  void improve(search_budget& budget, bool once) {
    const unsigned threads = std::max(budget.options().threads, 1U);
    thread_pool pool{threads};
    random_source random{budget.options().seed + improvements_++};
    std::vector<detail::improver<Pricer, Master>> improvers;
    improvers.reserve(threads);
    while (improvers.size() < threads) improvers.emplace_back(root_, random.split());
    const detail::neighbourhood<payload_type> parts{root_.rows(), root_.columns(), root_.duals()};
    const std::uint64_t patience = options_.patience.value_or(budget.unlimited() ? default_patience : no_work_limit);

    rated current = best_;
    for (std::uint64_t idle = 0; !budget.exhausted() && !closed() && idle < patience;) {
      search_options own = budget.portion();
      own.threads = 1;
      if (own.work_limit != no_work_limit) own.work_limit = (own.work_limit + threads - 1) / threads;
      std::vector<search_budget> budgets;
      while (budgets.size() < threads) {
        own.seed = random();
        budgets.emplace_back(own);
      }
      // Slightly worse solutions are let in early on, to cross plateaus.
      const double ceiling = best_.merit + 0.1 * root_.typical_cost() * (1 - budget.share_used());
      pool.for_each(threads, [&](std::size_t at, unsigned worker) {
        const auto on_step = [&] {
          if (worker == 0) report(budget, "improve");
        };
        improvers[at].run(root_, parts, current, ceiling, budgets[at], once ? 1 : rounds_between_merges, once, on_step);
      });
      const auto leader = std::ranges::min_element(improvers, {}, [](const auto& one) { return one.current().merit; });
      current = leader->current();
      bool gained = false;
      for (std::size_t at = 0; at < threads; ++at) {
        budget.spend(budgets[at].work());
        idle += improvers[at].parts_tried();
        gained |= consider(improvers[at].best(), budget, "improve");
        if (&improvers[at] != &*leader) improvers[at].replay(root_, current);
      }
      if (consider(current, budget, "improve") || gained) idle = 0;
      if (once) break;
    }
  }

  colgen_options options_;
  relaxation_type root_;
  rated best_;
  std::optional<double> bound_;
  bool infeasible_ = false;
  stage stage_ = stage::relax;
  std::uint64_t improvements_ = 0;
  listener on_solution_;
};

}  // namespace railopt
