#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "railopt/colgen/detail/dive.hpp"
#include "railopt/colgen/detail/improver_team.hpp"
#include "railopt/colgen/relaxation.hpp"
#include "railopt/colgen/solution.hpp"
#include "railopt/colgen/solution_stream.hpp"
#include "railopt/core/proof.hpp"

namespace railopt {

/// Chooses columns to meet the rows at least cost: it solves the relaxation, dives for a solution, proves a bound, and
/// then re-solves parts of the solution on every thread. A unit of work is one round of pricing.
///
/// To pause, leave the loop over `solutions` or request the options' `stop`. The next call goes on with all the columns
/// found so far.
template <column_pricer Pricer, any_master_policy Master>
class column_generation {
 public:
  /// What the pricer keeps with each column.
  using payload_type = typename Pricer::payload_type;
  /// A `column` with that payload.
  using column_type = column<payload_type>;
  /// A choice of such columns.
  using solution_type = colgen_solution<payload_type>;
  /// Told of each better solution, which is valid during the call only.
  using listener = std::function<void(const solution_type&)>;

  /// Copies the pricer, and solves nothing yet. Throws `std::invalid_argument` for a row that breaks the rules of
  /// `master_row`.
  column_generation(std::vector<master_row> rows, const Pricer& pricer, Master master,
                    const colgen_options& options = {})
      : options_{options}, root_{std::move(rows), pricer, std::move(master), options.relaxation} {}

  /// Puts a column in the pool, unless one there has the same cost and entries. Throws `std::invalid_argument` for an
  /// entry that is not finite, is in no row, or is negative without `any_sign`.
  void add(column_type item) { root_.add(std::move(item)); }

  /// A guess at the duals, one for each row, from which an approximate master goes on.
  void start_from(std::span<const double> duals) { root_.start_from(duals); }

  /// For the calls to come. A change of `fixed_cost` moves the best objective and the bound with it.
  void set_options(const colgen_options& options) {
    const double change = options.relaxation.fixed_cost - options_.relaxation.fixed_cost;
    best_.merit += change;
    best_.solution.objective += change;
    if (bound_) *bound_ += change;
    options_ = options;
    root_.set_options(options.relaxation);
  }

  /// A known choice of columns, to start from if it is the best so far.
  void offer(std::vector<column_type> columns) {
    std::vector<shared_column<payload_type>> chosen;
    for (column_type& item : columns) root_.add(chosen.emplace_back(detail::share(std::move(item), root_.rows())));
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

  /// The solutions that meet every hard row, each better than all before it. The search runs inside the caller's loop,
  /// on whose first turn the limits start to count. Leaving the loop pauses it, and the next call goes on from there.
  /// This object must outlive the range, and must not be changed or moved while the loop runs.
  ///
  /// Throws `internal_error` if a bound passes a solution's objective, which means that the pricer's proof is wrong.
  [[nodiscard]] solution_stream<solution_type> solutions(const search_options& limits = {}) {
    return run_stages(std::make_unique<search_options>(limits));
  }

  /// The best solution so far, and what is proved of it.
  [[nodiscard]] colgen_result<payload_type> result() const {
    const solve_status status = infeasible_ ? solve_status::infeasible
                                : !met()    ? solve_status::partial
                                : closed()  ? solve_status::optimal
                                            : solve_status::feasible;
    return {best_.merit < unbounded || infeasible_ ? status : solve_status::unknown, best_.solution, bound()};
  }

  /// Runs `solutions` to their end, gives each to `on_solution` on the caller's thread, and returns `result()`.
  colgen_result<payload_type> solve(const search_options& limits = {}, const listener& on_solution = {}) {
    for (const solution_type& found : solutions(limits)) {
      if (on_solution) on_solution(found);
    }
    return result();
  }

 private:
  using rated = detail::rated_solution<payload_type>;
  using relaxation_type = relaxation<Pricer, Master>;
  /// A stage yields each solution that it comes upon, good or not, with its phase.
  struct candidate {
    rated found;
    std::string_view phase;
  };
  using candidates = solution_stream<candidate>;
  enum class stage : std::uint8_t { relax, dive, refine, bound, improve, done };

  static constexpr std::size_t default_patience = 200;
  static constexpr double steady_step = 0.5;    ///< for the duals, before a proof
  static constexpr double slight_share = 0.05;  ///< of the whole gap, for which no further proof is worth its time

  [[nodiscard]] bool met() const { return best_.merit < unbounded && best_.solution.unmet_rows.empty(); }
  [[nodiscard]] bool approximate() const { return root_.approximates(root_.rows().size()); }

  [[nodiscard]] std::optional<double> bound() const {
    if (!bound_) return std::nullopt;
    const double offset = options_.relaxation.fixed_cost;
    const double step = options_.cost_step.value_or(0);
    double raised = step > 0 ? offset + step * std::ceil((*bound_ - offset) / step - 1e-4) : *bound_;
    if (met()) raised = checked_bound(raised, best_.solution.objective, 1 + std::abs(offset) + root_.typical_cost());
    return infeasible_ ? std::nullopt : std::optional{raised};
  }

  [[nodiscard]] bool closed() const {
    return met() && bound() && *bound() >= best_.merit - 1e-7 * (1 + std::abs(best_.merit));
  }

  void report(const search_budget& budget, std::string_view phase) const {
    budget.report(phase, met() ? std::optional{best_.solution.objective} : std::nullopt, bound());
  }

  [[nodiscard]] bool beats_best(const rated& found) const { return found.merit < best_.merit - 1e-9; }

  void note(std::optional<double> proved) {
    if (proved) bound_ = std::max(*proved, bound_.value_or(-unbounded));
  }

  /// The limits come by pointer, since a coroutine outlives the arguments that it is called with.
  solution_stream<solution_type> run_stages(std::unique_ptr<search_options> limits) {
    search_budget budget{*limits};
    for (bool started = false; !started || stage_ != stage::done; started = true) {
      candidates running = started ? current_stage(budget) : start();
      for (const candidate& next : running) {
        const bool better = beats_best(next.found);
        if (better) best_ = next.found;
        static_cast<void>(bound());  // a solution that disproves the bound must not get out
        if (better && met()) co_yield best_.solution;
        report(budget, next.phase);
      }
      if (!started) continue;
      if (budget.exhausted() || stage_ == stage::improve) break;
      stage_ = options_.plain && stage_ == stage::dive ? stage::done : static_cast<stage>(static_cast<int>(stage_) + 1);
    }
  }

  candidates current_stage(search_budget& budget) {
    if (stage_ == stage::relax) return relax(budget);
    if (stage_ == stage::dive) return dive(budget);
    if (stage_ == stage::refine) return refine(budget);
    if (stage_ == stage::bound) return prove(budget);
    return improve(budget, false);
  }

  candidates start() {
    const candidate first{detail::rounded(root_), "start"};
    co_yield first;
  }

  /// Solves the root a few rounds at a time, with a solution rounded from it in between.
  candidates solve_root(search_budget& budget, double share, relaxation_goal goal, std::string_view phase) {
    search_budget part{budget.portion(share)};
    root_status_ = relaxation_status::stopped;
    for (goal.rounds = 2; root_status_ == relaxation_status::stopped && !part.exhausted() && !closed();
         goal.rounds = std::min<std::size_t>(goal.rounds + 2, 20)) {
      const std::uint64_t before = part.work();
      root_status_ = root_.solve(part, goal);
      budget.spend(part.work() - before);
      note(root_.bound());
      infeasible_ = infeasible_ || root_status_ == relaxation_status::infeasible;
      candidate next{.phase = phase};
      if (!options_.plain || part.exhausted()) next.found = detail::rounded(root_);
      co_yield next;
      if (part.work() == before) break;
    }
  }

  candidates relax(search_budget& budget) {
    const relax_stage& own = options_.stages.relax;
    if (options_.plain) return solve_root(budget, 0.5, {}, "relax");
    return solve_root(budget, own.share, {.effort = pricing_effort::quick, .tolerance = own.tolerance}, "relax");
  }

  candidates dive(search_budget& budget) {
    const refine_stage& next_stage = options_.stages.refine;
    single_dive_ =
        !options_.plain && next_stage.enabled && approximate() && budget.share_used() > next_stage.single_dive_above;
    if (closed() || single_dive_ || !(options_.plain || options_.stages.dive.enabled)) co_return;
    detail::dive_settings settings;
    if (!options_.plain) {
      settings = detail::settings_for(options_.stages.dive, pricing_effort::quick);
    } else if (root_status_ == relaxation_status::stopped) {  // then no step has the time to converge either
      settings.first.rounds = 0;
      settings.step.rounds = options_.stages.dive.rounds;
    }
    const candidate next = dive_from_root(budget, settings);
    co_yield next;
  }

  [[nodiscard]] candidate dive_from_root(search_budget& budget, detail::dive_settings settings) const {
    settings.on_step = [&] { report(budget, "dive"); };
    relaxation_type scout{root_};
    return {detail::dive{scout, settings}.run(budget), "dive"};
  }

  candidates refine(search_budget& budget) {
    const refine_stage& own = options_.stages.refine;
    if (!own.enabled || !approximate()) co_return;
    const relaxation_goal goal{
        .effort = pricing_effort::thorough, .tolerance = own.tolerance, .least_effort = pricing_effort::thorough};
    for (const candidate& next : solve_root(budget, own.share, goal, "relax")) co_yield next;
    if (single_dive_) {
      detail::dive_settings settings = detail::settings_for(options_.stages.dive, pricing_effort::thorough);
      settings.share = own.single_dive_share;
      settings.step.tolerance = std::min(settings.step.tolerance, own.tolerance);
      settings.first.rounds = 0;
      const candidate next = dive_from_root(budget, settings);
      co_yield next;
      co_return;
    }
    search_budget part{budget.remainder(own.dive_share)};
    std::vector<candidate> dives;
    for (const candidate& next : improve(part, true)) dives.push_back(next);
    budget.spend(part.work());
    for (const candidate& next : dives) co_yield next;
  }

  /// One round. False if it was interrupted.
  bool price_exactly(search_budget& budget, double share, double dual_step) {
    search_budget part{budget.portion(share)};
    root_.solve(part,
                {.rounds = 1, .least_effort = pricing_effort::exact, .at_mean_duals = true, .dual_step = dual_step});
    budget.spend(part.work());
    note(root_.bound());
    report(budget, "bound");
    return !part.interrupted();
  }

  candidates prove(search_budget& budget) {
    const bound_stage& own = options_.stages.bound;
    if (!own.enabled) co_return;
    relaxation_goal goal{.tolerance = approximate() ? own.tolerance : 1e-9, .least_effort = pricing_effort::thorough};
    relaxation_goal settling = goal;
    settling.proof_wanted = !approximate();
    settling.at_mean_duals = true;
    settling.dual_step = steady_step;
    const bool small = master_policy<Master> && root_.rows().size() <= own.exact_branching_up_to;
    // A proof can cost as much as dozens of other rounds, and is worth little until the duals have settled.
    const double due = 1 - (1 - budget.share_used()) * (1 - own.share);
    int stalls = 0;
    for (double share = own.settling_share, gap = unbounded; share > 0;) {
      if (own.tighten) settling.dual_step /= 2;
      for (const candidate& next : solve_root(budget, share, settling, "bound")) co_yield next;
      if (closed() || infeasible_ || (root_status_ == relaxation_status::solved && settling.proof_wanted)) break;
      if (!price_exactly(budget, own.first_round_share, settling.dual_step) || !bound_) break;
      if (small && options_.whole_row) break;  // branching will prove more
      const double before = std::exchange(gap, root_.objective() - *bound_);
      stalls = gap >= 0.85 * before ? stalls + 1 : 0;
      if (stalls > (own.tighten ? 1 : 0) || gap <= own.tolerance * std::abs(root_.objective()) / 2) break;
      share = budget.exhausted() ? 0 : (due - budget.share_used()) / (1 - budget.share_used());
      if (!own.tighten) continue;
      if (met() && gap < slight_share * (best_.merit - *bound_)) break;
      settling.tolerance /= 4;
      share = std::min(share, own.settling_share);
    }
    if (options_.whole_row && !closed() && (small || worth_branching(*options_.whole_row, budget))) {
      if (small) goal = {.simplex = true, .least_effort = pricing_effort::thorough};
      branch_on(*options_.whole_row, goal, small ? own.exact_branching_share : own.branching_share, budget);
    }
  }

  /// Both branches must converge anew, which pays only where that is quick and the row's sum is not whole already.
  [[nodiscard]] bool worth_branching(std::size_t row, const search_budget& budget) const {
    const bool converged = root_status_ == relaxation_status::solved ||
                           (bound_ && root_.objective() - *bound_ < 0.005 * std::abs(*bound_));
    const double sum = root_.activity(row);
    return converged && budget.share_used() < 0.6 && std::abs(sum - std::round(sum)) > 0.05;
  }

  /// The lower of the bounds with the row's sum rounded up and rounded down.
  void branch_on(std::size_t row, relaxation_goal goal, double share, search_budget& budget) {
    // An approximate sum just short of an integer may be just over it, and a split below it would gain nothing.
    const double above = std::ceil(root_.activity(row) + 0.05);
    const master_row limits = root_.rows()[row];
    const double least = limits.any_sign ? limits.lower : std::max(limits.lower, 0.0);
    if (!bound_ || !met() || limits.penalty || above - 1 < least || above > limits.upper) return;
    search_budget part{budget.portion(share)};
    goal.cutoff = best_.merit - 1e-8 * (1 + std::abs(best_.merit));
    goal.rounds = 300;
    for (const auto& [lower, upper] : {std::pair{above, limits.upper}, std::pair{limits.lower, above - 1}}) {
      relaxation_type branch{root_};
      branch.set_row(row, {.lower = lower, .upper = upper, .any_sign = limits.any_sign});
      branch.solve(part, goal);
      goal.cutoff = std::min(goal.cutoff, branch.bound().value_or(-unbounded));
      if (goal.cutoff <= *bound_) break;
    }
    budget.spend(part.work());
    note(goal.cutoff);
    report(budget, "bound");
  }

  /// With `once`, each search only re-solves the whole.
  candidates improve(search_budget& budget, bool once) {
    const improve_stage& own = options_.stages.improve;
    if (!own.enabled && !once) co_return;
    detail::improver_team<Pricer, Master> team{root_, own, budget.options(), improvements_++};
    const std::uint64_t patience = options_.patience.value_or(budget.unlimited() ? default_patience : no_work_limit);
    const std::function<void()> on_step = [&] { report(budget, "improve"); };
    rated current = best_;
    for (std::uint64_t idle = 0; !budget.exhausted() && !closed() && idle < patience;) {
      // Slightly worse solutions are let in early on, to cross plateaus.
      const double ceiling = best_.merit + own.threshold * root_.typical_cost() * (1 - budget.share_used());
      const candidate next{team.advance(current, ceiling, budget, once, on_step), "improve"};
      idle = beats_best(next.found) ? 0 : idle + team.parts_tried();
      co_yield next;
      if (once) break;
    }
  }

  colgen_options options_;
  relaxation_type root_;
  relaxation_status root_status_ = relaxation_status::stopped;
  rated best_;
  std::optional<double> bound_;
  bool infeasible_ = false;
  bool single_dive_ = false;
  stage stage_ = stage::relax;
  std::uint64_t improvements_ = 0;
};

}  // namespace railopt
