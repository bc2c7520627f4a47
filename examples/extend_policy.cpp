// A master policy of one's own for column generation: it measures what warm starts are worth.
#include <atomic>
#include <chrono>
#include <cstdint>
#include <iostream>
#include <vector>

#include "railopt/colgen/column_generation.hpp"
#include "railopt/colgen/lp/clp.hpp"

struct timed_master {
  bool warm = true;
  std::atomic<double>* seconds = nullptr;  // shared, since each thread has its own copy of the policy

  railopt::lp_status solve(const railopt::linear_program& program, railopt::lp_solution& solution,
                           railopt::wall_time time_limit) const {
    if (!warm) solution = {};
    const auto start = std::chrono::steady_clock::now();
    const railopt::lp_status status = railopt::clp_master{}.solve(program, solution, time_limit);
    *seconds += railopt::wall_time{std::chrono::steady_clock::now() - start}.count();
    return status;
  }
};
static_assert(railopt::master_policy<timed_master>);

constexpr std::uint32_t hours = 96;

// Prices shifts of 4 to 9 hours. Each row is an hour, and a shift's payload is its first.
struct shift_pricer {
  using payload_type = std::uint32_t;

  static railopt::pricing_result<payload_type> price(const railopt::pricing_request& request) {
    railopt::pricing_result<payload_type> result{.least_reduced_cost = 0};
    for (std::uint32_t first = 0; first < hours; ++first) {
      railopt::column<payload_type> shift{.cost = 2, .payload = first};
      for (std::uint32_t hour = first; hour < hours && hour < first + 9; ++hour) {
        shift.entries.push_back({hour});
        shift.cost += hour < first + 7 ? 1 : 2;
        const double reduced = shift.reduced_cost(request.duals);
        if (shift.entries.size() < 4 || reduced >= *result.least_reduced_cost - 1e-9) continue;
        result.least_reduced_cost = reduced;
        result.columns.push_back(shift);
      }
    }
    return result;
  }
};

int main() {
  std::vector<railopt::master_row> staff_needed(hours);
  for (std::uint32_t hour = 0; hour < hours; ++hour) staff_needed[hour].lower = hour % 24 < 6 ? 1 : 3 + hour % 3;

  for (const bool warm : {true, false}) {
    std::atomic<double> seconds = 0;
    railopt::column_generation search{staff_needed, shift_pricer{}, timed_master{warm, &seconds}};
    const auto result = search.solve();
    std::cout << (warm ? "Warm" : "Cold") << " starts: cost " << result.best.objective << ", "
              << to_string(result.status) << ", " << seconds << " s in the master\n";
    if (result.status != railopt::solve_status::optimal) return 1;
  }
}
