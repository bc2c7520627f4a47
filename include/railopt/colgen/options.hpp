#pragma once

#include <cstddef>
#include <limits>
#include <optional>

#include "railopt/colgen/pricing.hpp"
#include "railopt/colgen/stages.hpp"

namespace railopt {

/// How a `relaxation` keeps its master, and what it knows of the costs.
struct relaxation_options {
  /// The share of the previous duals in those that the pricers get from a simplex master. Zero turns smoothing off.
  double smoothing = 0.6;

  /// Idle columns beyond so many for each row are dropped, the dearest first.
  double columns_per_row = 8;

  /// Short for a `combined_master`: a policy that is only exact leaves a master of more rows than this to an
  /// `augmented_lagrangian_master`. It has no effect on a policy that can approximate.
  std::size_t approximate_above = std::numeric_limits<std::size_t>::max();

  /// What missing a hard row by one unit costs in the master. It must be well above what meeting the row can cost.
  double shortfall_cost = 1e5;

  /// If there is any solution, then one costs no more than this. It lets a high bound prove that there is none.
  std::optional<double> cost_ceiling;

  double fixed_cost = 0;  ///< a part of every objective and bound

  /// Tolerances and steps go by the sizes of the costs and the duals in the master's last solution. Where most columns
  /// cost nothing those are far too small, and these set a floor.
  double least_typical_cost = 0;
  /// The same floor for the duals, by which an approximate master scales its steps.
  double least_typical_dual = 0;
};

/// How far one call takes a relaxation.
struct relaxation_goal {
  pricing_effort effort = pricing_effort::exact;  ///< the most to use
  double tolerance = 1e-9;    ///< pricing has run dry when no column gains this share of a typical column's cost
  double cutoff = unbounded;  ///< stop once the bound reaches this
  /// The most turns of master and pricers. One turn may price several times.
  std::size_t rounds = std::numeric_limits<std::size_t>::max();
  bool simplex = false;                                 ///< solve exactly whatever the master's size, if the policy can
  pricing_effort least_effort = pricing_effort::quick;  ///< the effort to begin with
  /// False asks no exact round for a proof, so that the duals settle for less. A pricer may give one all the same.
  bool proof_wanted = true;
  /// For the best bound from an approximate master: exact rounds price at the mean of its recent duals. Each of those
  /// lets other columns gain, so their mean lets none gain much.
  bool at_mean_duals = false;
  double dual_step = 1;  ///< scales the steps of an approximate master
};

/// Why a call to solve a `relaxation` ended.
enum class relaxation_status {
  solved,      ///< pricing ran dry at the goal's effort
  cut_off,     ///< the bound reached the cutoff
  infeasible,  ///< the bound passed the cost ceiling, or the fixed columns overfill a row
  stopped,     ///< by the budget, or the goal's rounds
};

/// How `column_generation` searches. Its limits come with each call.
struct colgen_options {
  relaxation_options relaxation;  ///< for the root, and for every dive from it

  /// Solve the relaxation exactly, and dive once, a column at a time, with no way back: the textbook method. Under a
  /// limit the relaxation gets at most half, and the dive takes longer steps if it would not end otherwise.
  bool plain = false;

  /// End the search once so many parts have been re-solved without a better solution. By default it ends so only
  /// where there is no other limit.
  std::optional<std::size_t> patience;

  /// Every solution's objective is the fixed cost plus a whole multiple of this, so that a bound may be rounded up.
  std::optional<double> cost_step;

  /// A row whose sum is a whole number in every solution, such as the count of columns. The bound is raised by
  /// branching on it once.
  std::optional<std::size_t> whole_row;

  colgen_stages stages;  ///< `plain` overrides them
};

}  // namespace railopt
