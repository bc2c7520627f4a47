#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "railopt/colgen/master.hpp"
#include "railopt/core/random.hpp"

namespace railopt::detail {

/// The range of a row's dual: missing the row costs no more than this for each unit.
struct dual_range {
  double least = 0;
  double most = 0;
};

/// Approximate duals and values for a large, degenerate master, from its augmented Lagrangian. Each pass moves every
/// promising column to its best value in turn, and after two the duals follow the rows' misses. The duals stay near
/// those of the call before, and inside the optimal face, which suits pricing far better than a simplex's corner.
class multiplier_method {
 public:
  /// `stiffness` is how far a dual moves when its row is missed by one unit. Gives an estimate of the objective.
  double run(const linear_program& program, std::span<const dual_range> ranges, double stiffness, std::size_t passes,
             lp_solution& solution) {
    start(program, ranges, stiffness, solution);
    random_source random{program.column_count()};

    for (std::size_t pass = 0; pass < passes; ++pass) {
      if (pass % passes_per_review == 0) {
        review(program, solution.values, stiffness);
        random.shuffle(promising_);
      }
      for (const std::uint32_t column : promising_) move(program, column, solution.values[column]);
      if (pass % 2 == 0) continue;
      for (std::size_t row = 0; row < rows_.size(); ++row) {
        rows_[row].pull += duals_[row] - solution.duals[row];
        solution.duals[row] = duals_[row];
        duals_[row] = rows_[row].dual();
      }
    }
    return lagrangian(program, solution);
  }

 private:
  static constexpr std::size_t passes_per_review = 10;

  struct row_state {
    double pull = 0;  ///< the last dual, less the stiffness times the activity
    double stiffness = 0;
    double lower = 0;  ///< times the stiffness
    double upper = 0;
    dual_range range;

    [[nodiscard]] double dual() const {
      return std::min(std::max(pull + lower, 0.0), range.most) + std::max(std::min(pull + upper, 0.0), range.least);
    }
  };

  void start(const linear_program& program, std::span<const dual_range> ranges, double stiffness,
             const lp_solution& solution) {
    rows_.clear();
    for (std::size_t row = 0; row < program.row_count(); ++row) {
      // A row that sums many columns would otherwise hold them all still.
      const double size = std::isfinite(program.upper[row]) ? program.upper[row] : program.lower[row];
      const double own = stiffness / std::max(1.0, size);
      rows_.push_back({solution.duals[row], own, own * program.lower[row], own * program.upper[row], ranges[row]});
    }
    steps_.resize(program.column_count());
    for (std::size_t column = 0; column < program.column_count(); ++column) {
      double curvature = 1e-3 * stiffness;
      for (int at = program.starts[column]; at < program.starts[column + 1]; ++at) {
        row_state& row = rows_[program.rows[at]];
        curvature += row.stiffness * program.values[at] * program.values[at];
        row.pull -= row.stiffness * program.values[at] * solution.values[column];
      }
      steps_[column] = 1 / curvature;
    }
    duals_.clear();
    for (const row_state& row : rows_) duals_.push_back(row.dual());
  }

  [[nodiscard]] static double reduced_cost(const linear_program& program, std::size_t column, const double* duals) {
    double reduced = program.costs[column];
    for (int at = program.starts[column]; at < program.starts[column + 1]; ++at) {
      reduced -= program.values[at] * duals[program.rows[at]];
    }
    return reduced;
  }

  void review(const linear_program& program, std::span<const double> values, double stiffness) {
    promising_.clear();
    for (std::uint32_t column = 0; column < program.column_count(); ++column) {
      if (values[column] > 0 || reduced_cost(program, column, duals_.data()) < 0.05 * stiffness) {
        promising_.push_back(column);
      }
    }
  }

  void move(const linear_program& program, std::size_t column, double& value) {
    const double change = std::max(-value, -steps_[column] * reduced_cost(program, column, duals_.data()));
    if (change == 0) return;
    value += change;
    for (int at = program.starts[column]; at < program.starts[column + 1]; ++at) {
      row_state& row = rows_[program.rows[at]];
      row.pull -= row.stiffness * program.values[at] * change;
      duals_[program.rows[at]] = row.dual();
    }
  }

  [[nodiscard]] static double lagrangian(const linear_program& program, const lp_solution& solution) {
    double total = 0;
    for (std::size_t row = 0; row < program.row_count(); ++row) {
      const double dual = solution.duals[row];
      if (dual != 0) total += dual * (dual > 0 ? program.lower[row] : program.upper[row]);
    }
    for (std::size_t column = 0; column < program.column_count(); ++column) {
      if (solution.values[column] > 0) {
        total += solution.values[column] * reduced_cost(program, column, solution.duals.data());
      }
    }
    return total;
  }

  std::vector<row_state> rows_;
  std::vector<double> duals_;  ///< as they would be if the pass ended now
  std::vector<double> steps_;
  std::vector<std::uint32_t> promising_;
};

}  // namespace railopt::detail
