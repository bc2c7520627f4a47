// The job shop by PERT and annealing, 10 s for each instance. The counters say how far above the optimum it ends.
#include <benchmark/benchmark.h>

#include <fstream>
#include <string>
#include <vector>

#include "../../examples/job_shop.hpp"
#include "components/data.hpp"

namespace railopt::bench::annealing {
namespace {

/// From the starts alone. Negative if two steps of one job or one machine overlap.
int checked_makespan(const std::vector<job_shop::job>& jobs, const std::vector<int>& starts) {
  std::vector<std::vector<std::pair<int, int>>> busy(jobs.front().size());
  int makespan = 0;
  auto start = starts.begin();
  for (const job_shop::job& steps : jobs) {
    int free = 0;
    for (const job_shop::step& each : steps) {
      if (*start < free) return -1;
      free = *start + each.duration;
      busy[each.machine].emplace_back(*start++, free);
    }
    makespan = std::max(makespan, free);
  }
  for (auto& spans : busy) {
    std::ranges::sort(spans);
    if (std::ranges::adjacent_find(spans, [](auto a, auto b) { return b.first < a.second; }) != spans.end()) return -1;
  }
  return makespan;
}

void solve(benchmark::State& state, const std::vector<job_shop::job>& jobs, int optimum) {
  for ([[maybe_unused]] auto iteration : state) {
    const auto result = job_shop::solve(jobs, {.time_limit = wall_time{10}});
    if (checked_makespan(jobs, result.best) != result.cost) state.SkipWithError("the schedule is wrong");
    state.counters["makespan"] = result.cost;
    state.counters["moves"] = {static_cast<double>(result.steps), benchmark::Counter::kIsRate};
    if (optimum > 0) state.counters["percent_above"] = 100 * (result.cost - optimum) / optimum;
  }
}

void add(const std::string& name, const std::vector<job_shop::job>& jobs, int optimum) {
  benchmark::RegisterBenchmark(("anneal/job_shop/" + name).c_str(), solve, jobs, optimum)
      ->Iterations(1)
      ->Unit(benchmark::kSecond);
}

bool add_instances() {
  const auto folder = data_folder("jobshop");
  if (!folder) {
    add("seeded/1", job_shop::generate(15, 15, random_source{1}), 0);
    add("seeded/10", job_shop::generate(150, 15, random_source{1}), 0);
    return true;
  }
  std::ifstream optima{*folder / "optima.csv"};
  std::string row;
  for (std::getline(optima, row); std::getline(optima, row) && !row.empty();) {
    const std::string name = row.substr(0, row.find(','));
    std::ifstream file{*folder / (name + ".txt")};
    add(name, job_shop::read(file), std::stoi(row.substr(row.rfind(',') + 1)));
  }
  return true;
}

[[maybe_unused]] const bool added = add_instances();

}  // namespace
}  // namespace railopt::bench::annealing
