// Branch and price beside Cbc on the enumerated duties. Each side's time includes building its model.
#include "../../examples/csp.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <vector>

#include "components/data.hpp"
#include "railopt/colgen/lp/cbc.hpp"
#include "railopt/colgen/lp/clp.hpp"
#include "railopt/core/random.hpp"
#include "railopt/io/csv_reader.hpp"

namespace csp_bench {

using namespace railopt;

/// Infinite if there is proved to be no solution, and no value if nothing is proved.
using answer = std::optional<double>;

struct problem {
  csp::instance given;
  int crews = 0;
  answer published;
};

answer proved(solve_status status, std::optional<double> objective) {
  if (status == solve_status::infeasible) return unbounded;
  return status == solve_status::optimal ? objective : std::nullopt;
}

answer by_branch_and_price(const problem& each) {
  auto search = csp::make_solver<clp_master>(each.given, each.crews);
  search_budget budget{{}};
  const solve_status status = search.run(budget);
  return proved(status, search.objective());
}

class duty_enumerator {
 public:
  explicit duty_enumerator(const problem& each) : given_{each.given}, leaving_(given_.tasks.size()) {
    for (const csp::transition& step : given_.transitions) leaving_[step.from].push_back(step);
    program_.constraints.resize(leaving_.size(), {.lower = 1, .upper = 1});
    program_.constraints.push_back({.lower = 1.0 * each.crews, .upper = 1.0 * each.crews});
    for (std::uint32_t task = 0; task < leaving_.size(); ++task) extend(task, 0);
  }

  [[nodiscard]] const integer_program& program() const { return program_; }

 private:
  void extend(std::uint32_t task, double cost) {
    duty_.push_back(task);
    if (given_.tasks[task].end - given_.tasks[duty_.front()].start <= given_.longest_duty) {
      for (const std::uint32_t row : duty_) program_.constraints[row].terms.push_back({program_.variables.size()});
      program_.constraints.back().terms.push_back({program_.variables.size()});
      program_.variables.push_back({.cost = cost});
      for (const csp::transition& step : leaving_[task]) extend(step.to, cost + step.cost);
    }
    duty_.pop_back();
  }

  const csp::instance& given_;
  std::vector<std::vector<csp::transition>> leaving_;
  csp::duty duty_;
  integer_program program_;
};

answer by_cbc(const problem& each) {
  const integer_solution found = cbc_solver{}.solve(duty_enumerator{each}.program(), {});
  return proved(found.status, found.objective);
}

std::vector<problem> published_problems(const std::filesystem::path& folder) {
  std::vector<problem> all;
  io::csv_reader csv{{folder / "optima.csv"}, {.required = {"instance", "crews", "optimum"}}};
  while (csv.next()) {
    std::ifstream file{folder / std::string{csv["instance"].text()}.append(".txt")};
    const std::string optimum{csv["optimum"].text()};
    all.push_back({csp::read(file), std::stoi(std::string{csv["crews"].text()}),
                   optimum == "infeasible" ? unbounded : std::stod(optimum)});
  }
  return all;
}

std::vector<problem> seeded_problems(std::uint32_t tasks) {
  random_source random{tasks};
  csp::instance given{.longest_duty = 480};
  for (std::uint32_t number = 0; number < tasks; ++number) {
    const int start = random.between(0, 1300);
    given.tasks.push_back({start, start + random.between(45, 150)});
  }
  std::ranges::sort(given.tasks, {}, &csp::task::start);
  for (std::uint32_t from = 0; from < tasks; ++from) {
    for (std::uint32_t to = from + 1; to < tasks; ++to) {
      const int gap = given.tasks[to].start - given.tasks[from].end;
      if (gap >= 0 && gap <= 240 && random.chance(0.4))
        given.transitions.push_back({from, to, gap + random.between(0, 60)});
    }
  }
  std::vector<problem> all;
  for (const std::uint32_t percent : {45, 50, 55}) all.push_back({given, static_cast<int>(tasks * percent / 100)});
  return all;
}

void compare(benchmark::State& state, const std::vector<problem>& problems) {
  const auto now = [] { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; };
  double ours = 0;
  double theirs = 0;
  while (state.KeepRunning()) {
    for (const problem& each : problems) {
      const double start = now();
      const answer found = by_branch_and_price(each);
      const double middle = now();
      const answer peer = by_cbc(each);
      ours += middle - start;
      theirs += now() - middle;
      if (!found || found != peer || found != each.published.value_or(*found)) {
        return state.SkipWithError("an answer is not proved, or the answers differ");
      }
    }
  }
  state.counters = {{"proved", static_cast<double>(problems.size())},
                    {"railopt_s", ours},
                    {"cbc_s", theirs},
                    {"speedup", theirs / ours}};
}

void csp_seeded(benchmark::State& state) {
  compare(state, seeded_problems(static_cast<std::uint32_t>(20 * state.range(0))));
}

void csp_published(benchmark::State& state) { compare(state, published_problems(*bench::data_folder("csp"))); }

const auto* const registered =
    (bench::data_folder("csp") ? benchmark::RegisterBenchmark("csp/published", csp_published)
                               : benchmark::RegisterBenchmark("csp/seeded", csp_seeded)->Arg(1)->Arg(10))
        ->Iterations(1)
        ->Unit(benchmark::kSecond);

}  // namespace csp_bench
