#pragma once

#include <ClpSimplex.hpp>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "railopt/colgen/master.hpp"

namespace railopt {

/// The master policy for COIN-OR Clp. Link `railopt::clp`.
class clp_master {
 public:
  lp_status solve(const linear_program& program, lp_solution& solution, wall_time time_limit) const {
    const int rows = static_cast<int>(program.row_count());
    const int columns = static_cast<int>(program.column_count());
    ClpSimplex model;
    model.setLogLevel(0);
    model.loadProblem(columns, rows, program.starts.data(), program.rows.data(), program.values.data(), nullptr,
                      nullptr, program.costs.data(), finite(program.lower).data(), finite(program.upper).data());
    if (std::isfinite(time_limit.count())) model.setMaximumWallSeconds(time_limit.count());
    model.scaling(0);
    model.setPerturbation(50);  // always perturb: these programs are highly degenerate
    if (solution.basic_rows.size() == program.row_count() && start_from(program, solution, model)) {
      model.primal();
    } else {
      model.dual();
    }
    // The dual simplex may call an unbounded program infeasible, and the primal can give up on a poor start.
    if (!model.isProvenOptimal() && model.status() != 3) model.primal();

    solution.values.assign(model.primalColumnSolution(), model.primalColumnSolution() + columns);
    solution.duals.assign(model.dualRowSolution(), model.dualRowSolution() + rows);
    solution.basic_columns.clear();
    solution.basic_rows.clear();
    for (int at = 0; at < columns; ++at)
      solution.basic_columns.push_back(model.getColumnStatus(at) == ClpSimplex::basic);
    for (int at = 0; at < rows; ++at) solution.basic_rows.push_back(model.getRowStatus(at) == ClpSimplex::basic);
    if (model.isProvenOptimal()) return lp_status::optimal;
    if (model.isProvenPrimalInfeasible()) return lp_status::infeasible;
    return model.isProvenDualInfeasible() ? lp_status::no_minimum : lp_status::stopped;
  }

 private:
  static std::vector<double> finite(std::vector<double> bounds) {
    for (double& bound : bounds) bound = std::clamp(bound, -COIN_DBL_MAX, COIN_DBL_MAX);
    return bounds;
  }

  /// Whether the start is still feasible, or nearly, so that the primal simplex suits it.
  static bool start_from(const linear_program& program, const lp_solution& start, ClpSimplex& model) {
    model.createStatus();
    std::vector<double> activity(program.row_count());
    for (std::size_t at = 0; at < program.column_count(); ++at) {
      if (!start.basic_columns[at]) continue;
      model.setColumnStatus(static_cast<int>(at), ClpSimplex::basic);
      model.primalColumnSolution()[at] = start.values[at];
      for (int entry = program.starts[at]; entry < program.starts[at + 1]; ++entry) {
        activity[program.rows[entry]] += program.values[entry] * start.values[at];
      }
    }
    bool feasible = true;
    for (std::size_t at = 0; at < program.row_count(); ++at) {
      const double above = activity[at] - program.lower[at];
      const double below = program.upper[at] - activity[at];
      feasible = feasible && std::min(above, below) > -1e-6;
      if (start.basic_rows[at] || std::isinf(std::min(above, below))) continue;
      model.setRowStatus(static_cast<int>(at), above <= below ? ClpSimplex::atLowerBound : ClpSimplex::atUpperBound);
      model.primalRowSolution()[at] = above <= below ? program.lower[at] : program.upper[at];
    }
    return feasible;
  }
};

}  // namespace railopt
