// Cuts rolls into the widths ordered, using the fewest rolls. The pricer is a knapsack, and no path.
#include <iostream>
#include <vector>

#include "railopt/colgen/column_generation.hpp"
#include "railopt/colgen/lp/clp.hpp"

struct pattern_pricer {
  using payload_type = std::vector<int>;  // the widths that one roll is cut into
  int roll;
  std::vector<int> widths;

  railopt::pricing_result<payload_type> price(const railopt::pricing_request& request) const {
    std::vector<double> worth(roll + 1);  // of the best pattern for each length
    std::vector<railopt::column<payload_type>> best(roll + 1, {.cost = 1});
    for (int length = 1; length <= roll; ++length) {
      for (std::uint32_t order = 0; order < widths.size(); ++order) {
        const int rest = length - widths[order];
        if (rest < 0 || worth[rest] + request.duals[order] <= worth[length]) continue;
        worth[length] = worth[rest] + request.duals[order];
        best[length] = best[rest];
        best[length].entries.push_back({order});
        best[length].payload.push_back(widths[order]);
      }
    }
    return {.columns = {best[roll]}, .least_reduced_cost = 1 - worth[roll], .least_cost = 1};
  }
};

int main() {
  const pattern_pricer pricer{.roll = 200, .widths = {83, 71, 57, 44, 29}};
  const std::vector<railopt::master_row> orders{
      {.lower = 40}, {.lower = 65}, {.lower = 32}, {.lower = 90}, {.lower = 55}};
  railopt::column_generation search{orders, pricer, railopt::clp_master{}, {.cost_step = 1}};
  const auto result = search.solve();
  std::cout << result.best.objective << " rolls, and no plan has fewer than " << *result.bound
            << ". The first is cut into";
  for (const int width : result.best.columns.front()->payload) std::cout << ' ' << width;
  std::cout << '\n';
  return result.best.objective <= *result.bound + 1 ? 0 : 1;
}
