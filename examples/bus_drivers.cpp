// Crew scheduling by column generation and labeling.  Usage: example-bus_drivers [FILE.json SECONDS]
// It prints a line of leg numbers for each shift, and then the cost and a proved bound.
#include <algorithm>
#include <cstdint>
#include <exception>
#include <fstream>
#include <iostream>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "bus_drivers/pricer.hpp"
#include "bus_drivers/read.hpp"
#include "railopt/colgen/augmented_lagrangian_master.hpp"
#include "railopt/colgen/column_generation.hpp"

namespace {

using namespace bus_drivers;

constexpr auto sample = R"({"distances": {"0": {"0": 10}}, "extra": {"0": {"startWork": 15, "endWork": 10}}, "legs": [
  {"tour": 1, "start": 300, "end": 500, "startPos": 0, "endPos": 0},
  {"tour": 2, "start": 330, "end": 480, "startPos": 0, "endPos": 0},
  {"tour": 1, "start": 505, "end": 700, "startPos": 0, "endPos": 0},
  {"tour": 2, "start": 540, "end": 720, "startPos": 0, "endPos": 0}]})";

/// A plan to fall back on.
std::vector<railopt::column_of<shift_pricer>> shift_for_each_leg(const instance& given) {
  std::vector<railopt::column_of<shift_pricer>> shifts;
  for (std::uint32_t at = 0; at < given.legs.size(); ++at) {
    std::optional<shift> alone = shift::begun_with(given.legs[at]);
    if (alone) alone = alone->finished(given.legs[at]);
    if (alone) shifts.push_back({alone->cost, {{at}}});
  }
  return shifts;
}

/// Duals to start from: a minute at the wheel counts once in the span, and twice as work.
std::vector<double> driving_costs(const instance& given) {
  std::vector<double> duals;
  for (const leg& each : given.legs) duals.push_back(3.0 * (each.end - each.start));
  return duals;
}

/// The relaxation is within a few parts in a thousand of the optimum, so every tolerance is finer than the default.
railopt::colgen_options options_for(const instance& given) {
  return {.relaxation = {.shortfall_cost = 2500},
          .patience = given.legs.size() * given.legs.size(),
          .cost_step = 1,
          .stages = {.relax = {.tolerance = 0.01},
                     .dive = {.tolerance = 0.001},
                     .refine = {.share = 0.2, .tolerance = 0.0005},
                     .bound = {.tolerance = 0.0001},
                     .improve = {.smallest_part = 8,
                                 .largest_part = 45,
                                 .dive = {.tolerance = 0.001, .first_rounds = 15, .rounds = 3, .pace = 0.1},
                                 .threshold = 0.05}}};
}

}  // namespace

int main(int argc, char** argv) try {
  double seconds = 10;
  if (argc != 1 && (argc != 3 || !(std::istringstream{argv[2]} >> seconds) || seconds <= 0)) {
    throw std::invalid_argument{"usage: example-bus_drivers [FILE.json SECONDS]"};
  }
  const railopt::search_budget clock{
      {.time_limit = railopt::wall_time{seconds}, .threads = std::max(std::thread::hardware_concurrency(), 1U)}};
  std::istringstream text{sample};
  std::ifstream file{argc == 3 ? argv[1] : ""};
  if (argc == 3 && !file) throw std::invalid_argument{"cannot open it"};
  const instance given = argc == 3 ? read(file) : read(text);

  railopt::column_generation search{std::vector<railopt::master_row>(given.legs.size(), {.lower = 1, .upper = 1}),
                                    shift_pricer{given}, railopt::augmented_lagrangian_master{{.penalty = 0.1}},
                                    options_for(given)};
  search.start_from(driving_costs(given));
  search.offer(shift_for_each_leg(given));
  const auto result = search.solve(clock.portion(0.98));
  if (!result.best.unmet_rows.empty()) {
    std::cerr << "found no shift for leg " << given.legs[result.best.unmet_rows.front()].number << '\n';
    return 1;
  }
  for (const auto& chosen : result.best.columns) {
    for (const railopt::column_entry& entry : chosen->entries) std::cout << given.legs[entry.row].number << ' ';
    std::cout << '\n';
  }
  std::cout << "# cost " << static_cast<long long>(result.best.objective) << " bound "
            << static_cast<long long>(std::max(result.bound.value_or(0), 0.0)) << '\n';
} catch (const std::exception& error) {
  std::cerr << (argc == 3 ? argv[1] : "example-bus_drivers") << ": " << error.what() << '\n';
  return 2;
}
