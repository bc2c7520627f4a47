#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "railopt/core/search.hpp"
#include "railopt/yard/depot/check.hpp"
#include "railopt/yard/depot/problem.hpp"

namespace railopt::yard {

/// One reason why not everything fits.
struct depot_clash {
  std::vector<depot_set_id> sets;
  std::string place;  ///< tracks, a junction, a team or the drivers; empty where a set is at odds with its own times
  time_span span;
  std::string text;  ///< all of the above, as a sentence for a planner
};

/// What a partial plan leaves out, and why.
struct depot_shortfall {
  std::vector<depot_job_id> dropped_jobs;
  std::vector<depot_set_id> turned_away;  ///< once for each run of visits that finds no room
  bool least = false;                     ///< proved: no plan leaves out less
  std::vector<depot_clash> causes;
};

/// With `infeasible` (proved) and `partial` (not proved), `plan` is the one that leaves out least.
struct depot_result {
  solve_status status = solve_status::unknown;
  depot_plan plan;
  std::optional<double> objective;  ///< only of a whole plan
  std::optional<double> bound;      ///< proved
  depot_verdict verdict;            ///< the checker's, on `plan`
  depot_shortfall shortfall;
  std::size_t links = 0;                ///< in the graphs searched: the variables of the arc-flow program
  std::optional<wall_time> first_plan;  ///< when a whole plan was first in hand
};

}  // namespace railopt::yard
