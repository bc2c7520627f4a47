// How retrieval and opening scale with the case base. All cases are for one station and one kind of day.
#include <benchmark/benchmark.h>
#include <unistd.h>

#include <filesystem>
#include <string>
#include <vector>

#include "railopt/core/random.hpp"
#include "railopt/io/case_base.hpp"
#include "station/junction.hpp"

namespace {

using namespace station_tests;

constexpr int current_cases = 100;

extra random_extra(random_source& random, const std::string& prefix) {
  const std::string name = prefix + std::to_string(random.below(50));
  const seconds from = 9h + 1min * random.between(0, 239);
  return turn_back(name.c_str(), (name + "b").c_str(), 2 * random.between(1, 3), from,
                   from + 1min * random.between(12, 30));
}

/// With `all_match`, every case may be found. Without it, all but 100 are from other timetables, with other trains.
std::vector<past_case> random_cases(std::int64_t count, bool all_match) {
  const problem task = junction();
  random_source random{1};
  std::vector<past_case> cases;
  for (std::int64_t number = 0; number < count; ++number) {
    const std::string era = all_match || number < current_cases ? "" : std::to_string(number / current_cases) + "-";
    past_case made = make_case(task.place, {.kind = "holiday"}, random_extra(random, era + "X"), {}, "the benchmark");
    made.arrival->line += era;
    made.departure->line += era;
    for (int changes = 0; changes < 3; ++changes) {
      const std::string& train = task.regular.movements[movement_id{random.below(task.regular.movements.size())}].train;
      made.changes.push_back({change_kind::change_platform, era + train, "", std::to_string(random.below(8))});
    }
    cases.push_back(std::move(made));
  }
  return cases;
}

/// Each file is filled once, and goes away with the program.
class case_files {
 public:
  ~case_files() { std::filesystem::remove_all(folder_); }

  [[nodiscard]] std::filesystem::path of(std::int64_t count, bool all_match) const {
    std::filesystem::create_directories(folder_);
    std::filesystem::path file = folder_ / (std::to_string(count) + (all_match ? "-all" : "-some"));
    if (!exists(file)) io::case_base{file, io::case_base::if_missing::create}.add(random_cases(count, all_match));
    return file;
  }

 private:
  std::filesystem::path folder_ = std::filesystem::temp_directory_path() / ("railopt-" + std::to_string(getpid()));
};

const case_files files;

/// One iteration is all eight rules for one extra.
void retrieve(benchmark::State& state, bool all_match) {
  const io::case_base cases{files.of(state.range(0), all_match)};
  const problem task = junction();
  const pattern_table patterns{task.regular, 1h, task.tolerance, task.overrides};
  random_source random{2};
  double found = 0;
  for ([[maybe_unused]] const auto step : state) {
    const extra train = random_extra(random, "X");
    const conflict_trains conflicts = find_conflict_trains(task.place, task.regular, train);
    case_finder finder{cases, task.place, patterns, {.kind = "holiday"}, train, conflicts};
    for (const retrieval_rule rule : all_retrieval_rules) found += static_cast<double>(finder.find(rule).size());
  }
  state.counters["cases_found"] = {found, benchmark::Counter::kAvgIterations};
}

void open_and_check(benchmark::State& state) {
  const std::filesystem::path file = files.of(state.range(0), true);
  for ([[maybe_unused]] const auto step : state) const io::case_base cases{file};
  state.counters["file_bytes"] = static_cast<double>(file_size(file));
}

void sizes(benchmark::internal::Benchmark* each) {
  each->RangeMultiplier(10)->Range(100, 100'000)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(retrieve, hundred_can_match, false)->Apply(sizes)->Iterations(300);
BENCHMARK_CAPTURE(retrieve, all_can_match, true)->Apply(sizes)->Iterations(300);
BENCHMARK(open_and_check)->Apply(sizes)->Iterations(3);

}  // namespace
