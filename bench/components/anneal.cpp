// The job-shop example. The counters say how far above the optimum, or the best known makespan, it ends.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>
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

void solve(benchmark::State& state, const std::vector<job_shop::job>& jobs, int best, const search_options& limits) {
  for ([[maybe_unused]] auto iteration : state) {
    const auto result = job_shop::solve(jobs, limits);
    if (checked_makespan(jobs, result.best) != result.cost) state.SkipWithError("the schedule is wrong");
    state.counters["makespan"] = result.cost;
    state.counters["moves"] = {static_cast<double>(result.steps), benchmark::Counter::kIsRate};
    if (best > 0) state.counters["percent_above"] = 100 * (result.cost - best) / best;
  }
}

void add(const std::string& name, const std::vector<job_shop::job>& jobs, int best, const search_options& limits) {
  benchmark::RegisterBenchmark(("anneal/" + name).c_str(), solve, jobs, best, limits)
      ->Iterations(1)
      ->UseRealTime()
      ->Unit(benchmark::kSecond);
}

std::vector<std::string> cells_of(const std::string& row) {
  std::vector<std::string> cells;
  std::istringstream text{row};
  for (std::string cell; std::getline(text, cell, ',');) cells.push_back(cell);
  return cells;
}

/// The table's first column names the instances. The makespans are under `upper`, or else in the last column.
void add_table(const std::string& group, const std::filesystem::path& table, const search_options& limits) {
  std::ifstream rows{table};
  std::string row;
  std::getline(rows, row);
  const std::vector<std::string> heads = cells_of(row);
  const auto column = static_cast<std::size_t>(std::ranges::find(heads, "upper") - heads.begin());
  while (std::getline(rows, row) && !row.empty()) {
    const std::vector<std::string> cells = cells_of(row);
    std::ifstream file{table.parent_path() / (cells.front() + ".txt")};
    add(group + "/" + cells.front(), job_shop::read(file), std::stoi(cells[std::min(column, cells.size() - 1)]),
        limits);
  }
}

bool add_instances() {
  const search_options brief{.time_limit = wall_time{10}};
  if (const auto folder = data_folder("jobshop")) {
    add_table("job_shop", *folder / "optima.csv", brief);
  } else {
    add("job_shop/seeded/1", job_shop::generate(15, 15, random_source{1}), 0, brief);
    add("job_shop/seeded/10", job_shop::generate(150, 15, random_source{1}), 0, brief);
  }
  if (const auto folder = data_folder("taillard"))
    add_table("taillard", *folder / "best-known.csv", {.time_limit = wall_time{60}, .threads = 2});
  return true;
}

[[maybe_unused]] const bool added = add_instances();

}  // namespace
}  // namespace railopt::bench::annealing
