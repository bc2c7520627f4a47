#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "railopt/colgen/pricing.hpp"
#include "railopt/core/random.hpp"

namespace colgen_tests {

using namespace railopt;

/// Prices a known list of columns, in two parts, a few at a time. A payload is the column's number.
struct listed_pricer {
  using payload_type = int;
  std::vector<column<int>> all;

  static std::size_t parts() { return 2; }

  pricing_result<int> price(const pricing_request& request) const {
    pricing_result<int> result{.least_reduced_cost = 0, .least_cost = unbounded};
    for (std::size_t at = request.part; at < all.size(); at += parts()) {
      const double reduced = all[at].reduced_cost(request.duals);
      result.least_cost = std::min(*result.least_cost, all[at].cost);
      if (reduced >= *result.least_reduced_cost - 1e-9) continue;
      result.least_reduced_cost = reduced;
      result.columns.push_back(all[at]);
    }
    return result;
  }
};

struct listed_problem {
  std::vector<master_row> rows;
  listed_pricer pricer;

  /// The objective of some columns, infinite if they miss a hard row.
  [[nodiscard]] double cost_of(const std::vector<int>& chosen) const {
    std::vector<double> sums(rows.size());
    double total = 0;
    for (const int number : chosen) {
      total += pricer.all[number].cost;
      for (const column_entry& entry : pricer.all[number].entries) sums[entry.row] += entry.value;
    }
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const double miss = std::max(rows[row].lower - sums[row], sums[row] - rows[row].upper);
      if (miss > 0) total += miss * rows[row].penalty.value_or(unbounded);
    }
    return total;
  }

  /// By trying every subset: no row asks for more than one, so no column is worth taking twice.
  [[nodiscard]] double optimum() const {
    double best = unbounded;
    for (unsigned subset = 0; subset < 1U << pricer.all.size(); ++subset) {
      std::vector<int> chosen;
      for (unsigned at = 0; at < pricer.all.size(); ++at) {
        if ((subset >> at) & 1U) chosen.push_back(static_cast<int>(at));
      }
      best = std::min(best, cost_of(chosen));
    }
    return best;
  }
};

/// Covering, partitioning, soft and lazy packing rows, mixed.
inline listed_problem random_problem(random_source& random, std::size_t rows, int columns) {
  listed_problem made;
  for (std::size_t row = 0; row < rows; ++row) {
    const std::vector<master_row> kinds{{}, {}, {}, {1, 1}, {.penalty = 3}, {0, 1, {}, true}, {0, 1, 2.0, true}};
    made.rows.push_back(random.pick(kinds));
  }
  for (int number = 0; number < columns; ++number) {
    column<int>& item = made.pricer.all.emplace_back(column<int>{1.0 * random.between(2, 9), {}, number});
    for (std::uint32_t row = 0; row < rows; ++row) {
      if (random.chance(3.0 / static_cast<double>(rows))) item.entries.push_back({row});
    }
  }
  return made;
}

}  // namespace colgen_tests
