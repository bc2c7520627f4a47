#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "railopt/colgen/augmented_lagrangian_master.hpp"
#include "railopt/colgen/combined_master.hpp"
#include "railopt/colgen/detail/column_pool.hpp"
#include "railopt/colgen/detail/dual_bound.hpp"
#include "railopt/colgen/detail/proof_schedule.hpp"
#include "railopt/colgen/detail/restricted_master.hpp"
#include "railopt/colgen/master.hpp"
#include "railopt/colgen/options.hpp"
#include "railopt/colgen/parallel_pricer.hpp"
#include "railopt/colgen/pricing.hpp"
#include "railopt/core/search.hpp"

namespace railopt {
namespace detail {

template <any_master_policy Master>
struct able_to_approximate {
  using type = Master;
};

template <any_master_policy Master>
  requires(!approximate_master<Master>)
struct able_to_approximate<Master> {
  using type = combined_master<augmented_lagrangian_master, Master>;
};

}  // namespace detail

/// The linear relaxation of a choice of columns, solved by generating them. Searches steer it by fixing columns,
/// restricting them and changing rows, and it goes on from where it was. A unit of work is one round of pricing.
///
/// Precondition: the relaxation is bounded, and no lazy row is all that keeps it so.
template <column_pricer Pricer, any_master_policy Master>
class relaxation {
 public:
  /// What the pricer keeps with each column.
  using payload_type = typename Pricer::payload_type;
  /// A `column` with that payload.
  using column_type = column<payload_type>;
  /// Such a column as pools and solutions hold it.
  using shared_type = shared_column<payload_type>;

  /// Copies the pricer, and starts with an empty pool. Throws `std::invalid_argument` for a row that breaks the rules
  /// of `master_row`.
  relaxation(std::vector<master_row> rows, const Pricer& pricer, Master master, const relaxation_options& options = {})
      : options_{options},
        ledger_{std::move(rows), options.shortfall_cost},
        master_{ledger_.size()},
        policy_{policy_from(std::move(master), options)},
        pricers_{pricer} {}

  /// False if the pool has a column of this cost and these entries already. Throws `std::invalid_argument` for an
  /// entry that is not finite, is in no row, or is negative without `any_sign`.
  bool add(column_type item) { return pool_.add(detail::share(std::move(item), rows())); }
  /// The same with no copy and no check. Precondition: the column comes from a pool or a solution for these rows.
  bool add(shared_type item) { return pool_.add(std::move(item)); }

  /// Alternates between the master and the pricers, and raises their effort each time that they run dry.
  relaxation_status solve(search_budget& budget, const relaxation_goal& goal = {}) {
    if (ledger_.overfull()) return relaxation_status::infeasible;
    pricing_effort effort = goal.least_effort;
    centre_.clear();
    for (std::size_t round = 0;; ++round) {
      if (!solve_master(budget, goal) || round == goal.rounds || budget.exhausted()) return relaxation_status::stopped;
      const double threshold = std::max(goal.tolerance * master_.typical_cost(), 1e-7);
      if (goal.at_mean_duals && approximate_) proofs_.note_duals(duals());
      const bool smooth = !approximate_ && !centre_.empty();
      double gain = price_round(budget, effort, smooth, goal);
      if (gain <= threshold && smooth && !std::ranges::equal(centre_, duals())) gain = price(budget, effort, false);
      const bool proof_due = approximate_ && effort == pricing_effort::thorough && proofs_.due(goal.proof_wanted);
      while ((gain <= threshold || proof_due) && effort < goal.effort && !decided(goal) && !budget.interrupted()) {
        effort = effort == pricing_effort::quick ? pricing_effort::thorough : pricing_effort::exact;
        gain = price_round(budget, effort, false, goal);
      }
      if (const std::optional<relaxation_status> status = decided(goal)) return *status;
      if (budget.interrupted()) return relaxation_status::stopped;
      if (gain <= threshold && !raise_shortfall_cost(goal)) return relaxation_status::solved;
      // Exact pricing is dear, and the cheaper kind finds more once the duals have moved.
      if (effort == pricing_effort::exact) effort = std::max(pricing_effort::thorough, goal.least_effort);
    }
  }

  /// Solves the master once, and prices once at its duals. This is for a search that decides by itself when to stop.
  /// It gives `solved` if the master has converged and no new column gains.
  relaxation_status iterate(search_budget& budget, const relaxation_goal& goal = {}) {
    if (ledger_.overfull()) return relaxation_status::infeasible;
    if (!solve_master(budget, goal)) return relaxation_status::stopped;
    const bool dry = price(budget, goal.effort, false) <= std::max(goal.tolerance * master_.typical_cost(), 1e-7);
    const bool solved = dry && master_.converged() && !budget.interrupted();
    return decided(goal).value_or(solved ? relaxation_status::solved : relaxation_status::stopped);
  }

  /// Prices exactly at duals of the caller's own, one for each row, and gives the bound that they prove. Each is first
  /// moved into the range that its row allows. If they prove the best bound so far, an approximate master goes on from
  /// them.
  std::optional<double> try_duals(search_budget& budget, std::span<const double> trial) {
    if (trial.size() != ledger_.size()) throw std::invalid_argument{"there must be one dual for each row"};
    centre_on(trial);
    const std::optional<double> proved = price_centre(budget, pricing_effort::exact, true, duals()).bound;
    if (proved && proved == bound_) master_.set_duals(centre_);
    return proved;
  }

  /// An approximate master goes on from these, one for each row.
  void start_from(std::span<const double> guess) {
    if (guess.size() != ledger_.size()) throw std::invalid_argument{"there must be one dual for each row"};
    master_.set_duals(guess);
  }

  /// The duals that proved `bound()`; empty while there is none.
  [[nodiscard]] std::span<const double> best_duals() const {
    return bound_ ? std::span<const double>{best_duals_} : std::span<const double>{};
  }

  /// Whether the policy solves a master of so many rows only approximately.
  [[nodiscard]] bool approximates(std::size_t row_count) const {
    if constexpr (switching_master<policy_type>) return policy_.approximates(row_count);
    return true;
  }

  /// Of the master's last solution, with the fixed columns and all penalties. No bound.
  [[nodiscard]] double objective() const { return fixed_cost() + master_.objective(); }

  /// Proved, for solutions that hold the fixed columns. It is forgotten when the problem may have become easier.
  [[nodiscard]] std::optional<double> bound() const { return bound_; }

  /// The pool, with each column's last value. Adding or solving ends the span's life, and a solve may drop idle
  /// columns.
  [[nodiscard]] std::span<const pooled_column<payload_type>> columns() const { return pool_.columns(); }
  /// As they were given or last set: the fixed columns are not taken off their limits.
  [[nodiscard]] std::span<const master_row> rows() const { return ledger_.rows(); }
  /// For each row, from the master's last solution or a later guess. Minus infinity where the row is full.
  [[nodiscard]] std::span<const double> duals() const { return master_.duals(); }
  /// As they were given or last set.
  [[nodiscard]] const relaxation_options& options() const { return options_; }

  /// The mean size of the costs of the columns in the master's last solution.
  [[nodiscard]] double typical_cost() const { return master_.typical_cost(); }

  /// The sum in a row, of the fixed columns and the master's last solution.
  [[nodiscard]] double activity(std::size_t row) const { return ledger_.used(row) + master_.activities()[row]; }

  /// The hard rows that the last solution misses.
  [[nodiscard]] std::vector<std::size_t> short_rows() const { return rows_missed_by(slack()); }

  /// The hard rows that the last solution misses by more than `allowed`.
  [[nodiscard]] std::vector<std::size_t> rows_missed_by(double allowed) const {
    std::vector<std::size_t> found;
    for (std::size_t row = 0; row < ledger_.size(); ++row) {
      const master_row& limits = ledger_[row];
      const bool over = limits.any_sign && activity(row) > limits.upper + allowed;
      if (!limits.penalty && (over || activity(row) < limits.lower - allowed)) found.push_back(row);
    }
    return found;
  }

  /// Chooses a column once more.
  void fix(shared_type item) {
    ledger_.add(item->entries);
    fixed_.push_back(std::move(item));
    proofs_ = {};
  }

  /// Keeps only the first `count` of the fixed columns.
  void unfix_after(std::size_t count) {
    for (; fixed_.size() > count; fixed_.pop_back()) ledger_.add(fixed_.back()->entries, -1);
    forget_proofs();
  }

  /// Takes on another's rows, columns and solution, but keeps its own pricers and their memory.
  void go_back_to(const relaxation& other) {
    ledger_ = other.ledger_;
    pool_ = other.pool_;
    master_ = other.master_;
    fixed_ = other.fixed_;
    bound_ = other.bound_;
    best_duals_ = other.best_duals_;
    approximate_ = other.approximate_;
    proofs_ = {};
  }

  /// The columns chosen by `fix`, oldest first. One that was fixed twice stands twice.
  [[nodiscard]] std::span<const shared_type> fixed() const { return fixed_; }

  /// For the solves to come. A change of `fixed_cost` forgets the bound.
  void set_options(const relaxation_options& options) {
    if (options.fixed_cost != options_.fixed_cost) bound_.reset();
    options_ = options;
    if constexpr (pairs_policy) policy_.exact_up_to = options.approximate_above;
    ledger_.set_shortfall_cost(options.shortfall_cost);
  }

  /// Replaces a row, and forgets the bound. Throws `std::out_of_range` if there is no such row, and
  /// `std::invalid_argument` if the new one breaks the rules of `master_row` or gives up `any_sign`.
  void set_row(std::size_t row, const master_row& replacement) {
    ledger_.set(row, replacement);
    forget_proofs();
  }

  /// The master uses just these of the pool's columns, whatever was allowed before. Tell the pricers too.
  template <detail::column_test<payload_type> Test>
  void restrict_to(Test allowed) {
    pool_.restrict_to(allowed);
    forget_proofs();
  }

  /// One for each thread that has priced so far. Change them all alike.
  [[nodiscard]] std::span<Pricer> pricers() {
    bound_.reset();
    return pricers_.pricers();
  }

  /// Gives every column in the pool a new cost. Precondition: none is fixed.
  template <std::invocable<const column_type&> Cost>
  void change_costs(Cost cost_of) {
    for (pooled_column<payload_type>& each : pool_.columns()) {
      column_type changed = *each.item;
      changed.cost = cost_of(*each.item);
      each.item = std::make_shared<const column_type>(std::move(changed));
    }
    restrict_to([](const column_type&) { return true; });
  }

  /// For each of `columns()`, a value near the master's that is closer to an integer: a guide to what to fix. An
  /// approximate master gets it from a few more solves, in which a column is cheaper the more it is used.
  [[nodiscard]] std::vector<double> fixing_scores() {
    master_.build(ledger_, pool_.columns(), true);
    return master_.perturbed_values(policy_, columns().size(), approximate_ ? 10 : 0);
  }

  /// The former name of `fixing_scores`.
  [[nodiscard]] std::vector<double> leanings() { return fixing_scores(); }

 private:
  static constexpr bool pairs_policy = !approximate_master<Master>;
  using policy_type = typename detail::able_to_approximate<Master>::type;

  [[nodiscard]] static policy_type policy_from(Master master, const relaxation_options& options) {
    if constexpr (pairs_policy) {
      return {.for_small = std::move(master), .exact_up_to = options.approximate_above};
    } else {
      return master;
    }
  }

  void forget_proofs() {
    proofs_ = {};
    bound_.reset();
  }

  [[nodiscard]] double slack() const { return approximate_ ? 0.05 : detail::row_tolerance; }

  [[nodiscard]] double fixed_cost() const {
    double total = options_.fixed_cost;
    for (const shared_type& item : fixed_) total += item->cost;
    return total;
  }

  bool solve_master(const search_budget& budget, const relaxation_goal& goal) {
    const double limit = options_.columns_per_row * static_cast<double>(std::max<std::size_t>(master_.row_count(), 50));
    master_.set_scales(options_.least_typical_cost, options_.least_typical_dual, goal.dual_step);
    if (master_.row_count() > 0) pool_.trim(static_cast<std::size_t>(std::min(limit, 1e15)), duals());
    do {
      master_.build(ledger_, pool_.columns(), !fixed_.empty());
      approximate_ = !(goal.simplex && master_policy<Master>) && approximates(master_.row_count());
      if (approximate_) {
        master_.solve_approximately(policy_, pool_.columns(), goal.cutoff - fixed_cost(), budget.time_left());
      } else if constexpr (master_policy<Master>) {
        if (!master_.solve_exactly(policy_, ledger_, pool_.columns(), budget.time_left())) return false;
      }
    } while (master_.wake_lazy_rows(ledger_, slack()) && !budget.interrupted());
    return !budget.interrupted();
  }

  void centre_on(std::span<const double> trial) {
    centre_.resize(trial.size());
    for (std::size_t row = 0; row < trial.size(); ++row) {
      const dual_range range = ledger_.range_of_dual(row);
      centre_[row] = ledger_.full(row) ? -unbounded : std::clamp(trial[row], range.least, range.most);
    }
  }

  /// As `price`, but gives no gain once exact rounds have stopped settling an approximate master's duals.
  double price_round(search_budget& budget, pricing_effort effort, bool smooth, const relaxation_goal& goal) {
    const bool at_mean = goal.at_mean_duals && approximate_ && effort == pricing_effort::exact;
    if (at_mean) centre_on(proofs_.mean_duals());
    const double gain = at_mean ? price_centre(budget, effort, goal.proof_wanted, centre_).gain
                                : price(budget, effort, smooth, goal.proof_wanted);
    if (!approximate_ || budget.interrupted()) return gain;
    if (effort != pricing_effort::exact) {
      proofs_.note_cheap_round();
      return gain;
    }
    return proofs_.stalls_at(gain) ? 0 : gain;
  }

  /// Gives the most that a new column gains at the master's own duals.
  double price(search_budget& budget, pricing_effort effort, bool smooth, bool proof_wanted = true) {
    const std::span<const double> own = duals();
    centre_.resize(own.size());
    for (std::size_t row = 0; row < own.size(); ++row) {
      const bool blend = smooth && std::isfinite(own[row]);
      centre_[row] = blend ? own[row] + options_.smoothing * (centre_[row] - own[row]) : own[row];
    }
    return price_centre(budget, effort, proof_wanted, own).gain;
  }

  struct pricing_round {
    double gain = 0;
    std::optional<double> bound;
  };

  /// The gain is that at the duals `rated_at`.
  pricing_round price_centre(search_budget& budget, pricing_effort effort, bool proof_wanted,
                             std::span<const double> rated_at) {
    const open_rows open = fixed_.empty() ? open_rows{} : ledger_.open();
    std::vector<pricing_result<payload_type>> results =
        pricers_.price(centre_, effort, budget, proof_wanted, fixed_.empty() ? nullptr : &open);
    budget.spend();
    std::optional<double> proved = detail::dual_bound<payload_type>(ledger_, centre_, results);
    if (proved) {
      *proved += fixed_cost();
      if (*proved > bound_.value_or(-unbounded)) {
        bound_ = proved;
        best_duals_ = centre_;
      }
    }
    double most = 0;
    for (pricing_result<payload_type>& result : results) {
      for (column_type& found : result.columns) {
        shared_type item = detail::share(std::move(found), rows());
        const double gain = -item->reduced_cost(rated_at);
        if ((fixed_.empty() || ledger_.fits(item->entries)) && gain > -unbounded && pool_.add(std::move(item))) {
          most = std::max(most, gain);
        }
      }
    }
    return {most, proved};
  }

  [[nodiscard]] std::optional<relaxation_status> decided(const relaxation_goal& goal) const {
    if (!bound_) return std::nullopt;
    if (options_.cost_ceiling && *bound_ > *options_.cost_ceiling + 1e-6 * (1 + std::abs(*bound_))) {
      return relaxation_status::infeasible;
    }
    return *bound_ >= goal.cutoff ? std::optional{relaxation_status::cut_off} : std::nullopt;
  }

  /// An exact solution that misses a hard row needs a higher price on that, to meet the row or to prove it hopeless.
  bool raise_shortfall_cost(const relaxation_goal& goal) {
    if (approximate_ || goal.effort != pricing_effort::exact || !options_.cost_ceiling || short_rows().empty() ||
        ledger_.shortfall_cost() > 1e3 * std::max(options_.shortfall_cost, std::abs(*options_.cost_ceiling))) {
      return false;
    }
    ledger_.set_shortfall_cost(10 * ledger_.shortfall_cost());
    return true;
  }

  relaxation_options options_;
  detail::row_ledger ledger_;
  detail::column_pool<payload_type> pool_;
  detail::restricted_master<payload_type> master_;
  policy_type policy_;
  parallel_pricer<Pricer> pricers_;
  std::vector<shared_type> fixed_;
  std::vector<double> centre_;  ///< the duals last priced
  std::vector<double> best_duals_;
  detail::proof_schedule proofs_;
  std::optional<double> bound_;
  bool approximate_ = false;
};

}  // namespace railopt
