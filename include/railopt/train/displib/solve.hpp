#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "railopt/core/search.hpp"
#include "railopt/train/displib/detail/enumeration.hpp"
#include "railopt/train/displib/detail/incumbent.hpp"
#include "railopt/train/displib/detail/search.hpp"
#include "railopt/train/displib/problem.hpp"
#include "railopt/train/displib/result.hpp"

namespace railopt::train::displib {

/// The work limit of a search that is given neither that nor a time limit.
inline constexpr std::uint64_t default_work_limit = 100'000;

struct options {
  search_options search;  ///< a unit of work is one move tried, or one train in an attempt at a first solution
  /// Called with the first solution at once, then with better ones at most five times a second, and with the last.
  /// Never called from two threads at once.
  std::function<void(const solution&)> on_solution;
};

/// Routes and orders the trains. It ends at a limit, or once the cost meets the bound or the problem is proved
/// infeasible. Throws as `validate` does.
[[nodiscard]] inline result solve(const problem& given, options chosen = {}) {
  constexpr int attempts_before_doubt = 20;
  validate(given);
  if (search_budget{chosen.search}.unlimited()) chosen.search.work_limit = default_work_limit;
  search_budget budget{chosen.search};
  const detail::instance prepared{given};
  detail::incumbent best{prepared, budget, std::move(chosen.on_solution)};
  detail::population search{prepared, budget,
                            [&](const detail::timed_routes& routes, cost price) { best.offer(routes, price); }};

  for (int attempts = 1; !search.build(); ++attempts) {
    if (attempts == attempts_before_doubt) {
      const detail::examination found = detail::examine(prepared, budget);
      if (!found.cause.empty())
        return {.status = solve_status::infeasible, .work = budget.work(), .cause = found.cause};
      if (found.routes) {
        search.adopt(*found.routes);
        break;
      }
    }
    if (budget.exhausted()) {
      return {.bound = prepared.bound,
              .work = budget.work(),
              .cause =
                  "The search ended before it found a way for every train to reach its exit. There may be one: allow "
                  "more time."};
    }
  }
  return std::move(best).finish(search.improve(prepared.bound));
}

}  // namespace railopt::train::displib
