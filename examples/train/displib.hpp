#pragma once

#include <fmt/core.h>

#include <chrono>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>

#include "common/program.hpp"
#include "railopt/io/displib.hpp"
#include "railopt/io/summary.hpp"
#include "railopt/report/displib.hpp"
#include "railopt/train/displib/check.hpp"
#include "solvers.hpp"

namespace railopt::cli {

inline exit_status plan_displib(run& run) {
  namespace displib = train::displib;
  if (run.method() == solve_method::paper) {
    throw std::invalid_argument{"DISPLIB is a benchmark with no method of its own. Leave out --method paper."};
  }
  const displib::problem problem = io::read_displib_problem(run.input());
  std::optional<double> first_written;
  const auto write = [&](const displib::solution& better) {
    run.outputs().add({{"solution.json", io::displib_solution_json(better)}});
    first_written = first_written.value_or(run.elapsed().count());
  };
  const wall_time started = run.elapsed();
  const displib::result result = dispatch(problem, run.search(), write);

  io::summary summary{.status = result.status};
  io::json details{{"first_plan_seconds", io::json_number(first_written)}, {"work", result.work}};
  if (result.status != solve_status::infeasible) summary.bound = static_cast<double>(result.bound);
  if (result.best) {
    summary.objective = static_cast<double>(result.best->objective_value);
    run.warn(result.faults);
  } else {
    details["cause"] = result.cause;
    run.warn({result.cause});
  }
  const output_files page{{"report.html", report::displib_report(problem, result, run.elapsed() - started,
                                                                 run.input().filename().string())}};
  summary.elapsed = run.elapsed();
  run.outputs().publish({page, summary, details, result.best.has_value()});
  return run.finish(
      result.status,
      result.best ? fmt::format("objective {}, bound {}", result.best->objective_value, result.bound) : "no solution");
}

[[nodiscard]] inline bool is_displib_problem(const std::filesystem::path& file) {
  return io::find_word(file.extension().string(), {".json"}).has_value();
}

inline exit_status check_displib_solution(run& run) {
  const train::displib::problem problem = io::read_displib_problem(run.input());
  const train::displib::verdict verdict = check(problem, io::read_displib_solution(run.folder() / "solution.json"));
  return run.verdict(verdict.faults, fmt::format("objective {}", verdict.objective));
}

inline void add_displib_command(program& program) {
  program
      .planner({"displib", "Route and order trains on track sections, from a DISPLIB problem", "PROBLEM.json"},
               std::chrono::seconds{60}, plan_displib)
      .writes({"solution.json"});
}

}  // namespace railopt::cli
