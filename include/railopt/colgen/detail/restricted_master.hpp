#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "railopt/colgen/approximate_master.hpp"
#include "railopt/colgen/detail/column_pool.hpp"
#include "railopt/colgen/detail/row_ledger.hpp"
#include "railopt/core/proof.hpp"

namespace railopt::detail {

/// Turns the rows that still matter and the columns that can still serve into a linear program, and its solution back.
template <std::semiregular Payload>
class restricted_master {
 public:
  using pooled = pooled_column<Payload>;

  explicit restricted_master(std::size_t rows) : rows_(rows), duals_(rows), activities_(rows) {}

  [[nodiscard]] std::span<const double> duals() const { return duals_; }
  [[nodiscard]] std::span<const double> activities() const { return activities_; }
  [[nodiscard]] std::size_t row_count() const { return program_.row_count(); }
  [[nodiscard]] double objective() const { return objective_; }
  [[nodiscard]] bool converged() const { return converged_; }
  [[nodiscard]] double typical_cost() const { return std::max(typical_cost_, least_cost_); }

  void set_scales(double least_cost, double least_dual, double dual_step) {
    dual_step_ = dual_step;
    least_cost_ = least_cost;
    least_dual_ = least_dual;
  }

  /// With `integral`, a column that is too big for what is left of a row stays out.
  void build(const row_ledger& ledger, std::span<pooled> pool, bool integral) {
    program_.lower.clear();
    program_.upper.clear();
    program_.costs.clear();
    program_.starts.resize(1);
    program_.rows.clear();
    program_.values.clear();
    ranges_.clear();
    row_numbers_.clear();
    members_.clear();
    solution_ = {};
    for (std::size_t row = 0; row < rows_.size(); ++row) place_row(ledger, row);
    for (std::size_t at = 0; at < pool.size(); ++at) {
      if (pool[at].allowed && place_column(ledger, *pool[at].item, integral)) {
        members_.push_back(at);
        solution_.values.push_back(pool[at].value);
        solution_.basic_columns.push_back(pool[at].basic);
      } else {
        pool[at].value = 0;
        pool[at].basic = false;
      }
    }
  }

  /// False if the policy ran out of time, or failed.
  template <master_policy Master>
  bool solve_exactly(Master& master, const row_ledger& ledger, std::span<pooled> pool, wall_time time_limit) {
    // Columns that stand for missing a row keep the program feasible.
    std::vector<slack*> slacks;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (rows_[row].position < 0) continue;
      if (ledger.floored(row)) slacks.push_back(place_slack(ledger, row, 1, rows_[row].shortfall));
      if (!ledger.capped(row) && std::isfinite(ledger[row].upper)) {
        slacks.push_back(place_slack(ledger, row, -1, rows_[row].excess));
      }
    }
    if (program_.row_count() == 0 || program_.column_count() == 0) {
      std::ranges::fill(solution_.values, 0.0);
      std::ranges::fill(solution_.duals, 0.0);
    } else if (master.solve(program_, solution_, time_limit) != lp_status::optimal) {
      return false;
    }
    require_sizes();
    solution_.basic_columns.resize(program_.column_count());
    solution_.basic_rows.resize(program_.row_count());
    converged_ = true;
    objective_ = 0;
    for (std::size_t at = 0; at < program_.column_count(); ++at)
      objective_ += program_.costs[at] * solution_.values[at];
    for (std::size_t at = 0; at < slacks.size(); ++at) {
      *slacks[at] = {solution_.values[members_.size() + at], solution_.basic_columns[members_.size() + at]};
    }
    read_back(pool);
    return true;
  }

  template <approximate_master Master>
  void solve_approximately(Master& master, std::span<pooled> pool, double cutoff, wall_time time_limit) {
    const approximation reached = approximate(master, {.cutoff = cutoff, .time_limit = time_limit});
    objective_ = reached.objective;
    converged_ = reached.converged;
    solution_.basic_columns.assign(members_.size(), false);
    solution_.basic_rows.assign(program_.row_count(), true);
    read_back(pool);
  }

  /// After `build`: values for the pool that are nearer to integers, from making each column cheaper the more it is
  /// used.
  template <approximate_master Master>
  [[nodiscard]] std::vector<double> perturbed_values(Master& master, std::size_t pool_size, std::size_t steps) {
    constexpr double strength = 0.05;
    const std::vector<double> costs = program_.costs;
    for (std::size_t step = 0; step < steps; ++step) {
      for (std::size_t at = 0; at < costs.size(); ++at) {
        program_.costs[at] = costs[at] - strength * typical_cost() * std::min(solution_.values[at], 1.0);
      }
      approximate(master, {.effort = 1.0 / 3});
    }
    std::vector<double> values(pool_size);
    for (std::size_t at = 0; at < members_.size(); ++at) values[members_[at]] = solution_.values[at];
    return values;
  }

  /// The next solve starts from these.
  void set_duals(std::span<const double> duals) { duals_.assign(duals.begin(), duals.end()); }

  /// Brings in the lazy rows that the last solution breaks. False if there are none.
  bool wake_lazy_rows(const row_ledger& ledger, double tolerance) {
    bool woke = false;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (!ledger[row].lazy || rows_[row].awake) continue;
      if (std::max(activities_[row] - ledger.room(row), ledger.need(row) - activities_[row]) > tolerance) {
        woke = rows_[row].awake = true;
      }
    }
    return woke;
  }

 private:
  static constexpr int left_out = -1;
  static constexpr int closed = -2;

  struct slack {
    double value = 0;
    bool basic = false;
  };

  struct row_state {
    int position = left_out;
    bool awake = false;
    bool basic = true;
    slack shortfall;
    slack excess;
  };

  template <approximate_master Master>
  approximation approximate(Master& master, approximation_request request) {
    request.dual_ranges = ranges_;
    request.row_numbers = row_numbers_;
    request.typical_dual = dual_step_ * std::max(typical_dual(), least_dual_);
    const approximation reached = master.approximate(program_, solution_, request);
    require_sizes();
    return reached;
  }

  void require_sizes() const {
    if (solution_.values.size() != program_.column_count() || solution_.duals.size() != program_.row_count()) {
      throw internal_error{"the master policy's solution is not sized to the program"};
    }
  }

  void place_row(const row_ledger& ledger, std::size_t row) {
    row_state& state = rows_[row];
    const bool present = !ledger[row].lazy || state.awake;
    const bool floored = present && ledger.floored(row);
    const bool limited = present && std::isfinite(ledger[row].upper);
    if (ledger.full(row) || (!floored && !limited)) {
      state = {.position = ledger.full(row) ? closed : left_out, .awake = state.awake};
      duals_[row] = ledger.full(row) ? -unbounded : 0;
      return;
    }
    state.position = static_cast<int>(program_.row_count());
    program_.lower.push_back(floored ? ledger.need(row) : -unbounded);
    program_.upper.push_back(ledger.room(row));
    ranges_.push_back(ledger.range_of_dual(row));
    row_numbers_.push_back(static_cast<std::uint32_t>(row));
    solution_.duals.push_back(std::isfinite(duals_[row]) ? within(ranges_.back(), duals_[row]) : 0);
    solution_.basic_rows.push_back(state.basic);
  }

  bool place_column(const row_ledger& ledger, const column<Payload>& item, bool integral) {
    bool serves = item.cost < 0;
    for (const column_entry& entry : item.entries) {
      const int position = rows_[entry.row].position;
      if (position == left_out) continue;
      if (position == closed ||
          (integral && entry.value > program_.upper[position] + row_tolerance && ledger.capped(entry.row))) {
        serves = false;
        break;
      }
      program_.add_entry(position, entry.value);
      serves = serves || entry.value < 0 || program_.lower[position] > -unbounded;
    }
    if (serves) {
      program_.end_column(item.cost);
    } else {
      program_.rows.resize(static_cast<std::size_t>(program_.starts.back()));
      program_.values.resize(program_.rows.size());
    }
    return serves;
  }

  slack* place_slack(const row_ledger& ledger, std::size_t row, double sign, slack& state) {
    program_.add_entry(rows_[row].position, sign);
    program_.end_column(ledger.penalty(row));
    solution_.values.push_back(state.value);
    solution_.basic_columns.push_back(state.basic);
    return &state;
  }

  static double within(dual_range range, double dual) { return std::clamp(dual, range.least, range.most); }

  [[nodiscard]] double typical_dual() const {
    if (typical_dual_ > 0) return typical_dual_;
    double costs = 0;
    for (const double cost : program_.costs) costs += std::abs(cost);
    return costs > 0 ? costs / static_cast<double>(program_.rows.size() + 1) : 1;
  }

  void read_back(std::span<pooled> pool) {
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const int position = rows_[row].position;
      if (position < 0) continue;
      duals_[row] = within(ranges_[position], solution_.duals[position]);
      rows_[row].basic = solution_.basic_rows[position];
    }
    std::ranges::fill(activities_, 0.0);
    double count = 0;
    double costs = 0;
    double entries = 0;
    for (std::size_t at = 0; at < members_.size(); ++at) {
      pooled& member = pool[members_[at]];
      member.value = solution_.values[at] > 1e-9 ? solution_.values[at] : 0;
      member.basic = solution_.basic_columns[at];
      if (member.value == 0) continue;
      for (const column_entry& entry : member.item->entries) activities_[entry.row] += entry.value * member.value;
      count += member.value;
      costs += member.value * std::abs(member.item->cost);
      entries += member.value * (program_.starts[at + 1] - program_.starts[at]);
    }
    if (costs > 0 && entries > 0) {
      typical_cost_ = costs / count;
      typical_dual_ = costs / entries;
    }
  }

  std::vector<row_state> rows_;
  std::vector<double> duals_;
  std::vector<double> activities_;
  linear_program program_;
  lp_solution solution_;
  std::vector<dual_range> ranges_;
  std::vector<std::size_t> members_;  ///< each program column's place in the pool
  std::vector<std::uint32_t> row_numbers_;
  bool converged_ = false;
  double objective_ = 0;
  double typical_cost_ = 1;
  double typical_dual_ = 0;
  double least_cost_ = 0;
  double least_dual_ = 0;
  double dual_step_ = 1;
};

}  // namespace railopt::detail
