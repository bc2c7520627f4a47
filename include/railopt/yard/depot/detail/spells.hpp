#pragma once

#include <algorithm>
#include <cstddef>
#include <set>
#include <vector>

#include "railopt/yard/depot/detail/model.hpp"

namespace railopt::yard::detail::depot {

/// An unbroken run of one resource's cells that jobs could use.
struct spell {
  std::size_t first_cell = 0;
  std::size_t cells = 0;
  std::set<double> prices;  ///< of a cell, at which some job is worth just what it takes
};

/// The teams' come first. Precondition: dropping a job has a price.
[[nodiscard]] inline std::vector<spell> job_spells(const model& whole) {
  const grid& depot = whole.depot;
  std::vector<std::set<double>> break_even(depot.cells());
  for (const tour& own : whole.tours) {
    for (link step = 0; step < own.cost.size(); ++step) {
      const move& work = own.move_of(step);
      if (work.kind != move_kind::job || own.cost[step] == forbidden) continue;
      for (const hold& claim : work.holds) {
        const double price =
            std::min(whole.drop_price / (work.steps * claim.amount), depot.resources()[claim.resource].excess_price);
        for (int at = claim.first; at <= claim.last; ++at) {
          break_even[depot.cell(claim.resource, own.start_of(step) + at)].insert(price);
        }
      }
    }
  }
  std::vector<spell> found;
  for (std::size_t cell = 0; cell < break_even.size(); ++cell) {
    if (break_even[cell].empty()) continue;
    if (depot.instant_at(cell) == 0 || break_even[cell - 1].empty()) found.push_back({cell});
    ++found.back().cells;
    found.back().prices.merge(std::set{break_even[cell]});
  }
  std::ranges::reverse(found);
  return found;
}

}  // namespace railopt::yard::detail::depot
