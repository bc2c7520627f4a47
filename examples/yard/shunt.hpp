#pragma once

#include <fmt/core.h>

#include <chrono>
#include <filesystem>
#include <stdexcept>
#include <string>

#include "common/program.hpp"
#include "railopt/io/shunting_plan_reader.hpp"
#include "railopt/io/shunting_plan_writer.hpp"
#include "railopt/io/shunting_scenario.hpp"
#include "railopt/io/shunting_work_list.hpp"
#include "railopt/io/summary.hpp"
#include "railopt/report/shunting.hpp"
#include "railopt/yard/shunting/check.hpp"
#include "solvers.hpp"

namespace railopt::cli {

[[nodiscard]] inline std::string shunting_figures(const yard::shunting::verdict& figures) {
  return report::count_text(figures.moves, "move", "moves") + ", " +
         report::count_text(figures.splits, "split", "splits") + ", " +
         report::count_text(figures.couplings, "coupling", "couplings") + ", " +
         report::count_text(figures.jobs, "job", "jobs");
}

inline exit_status plan_shunting(run& run) {
  if (run.method() == solve_method::paper) {
    throw std::invalid_argument{"shunt has only one method. Leave out --method paper."};
  }
  const yard::shunting::problem problem = io::read_shunting_scenario(run.input());
  const yard::shunting::result result = search_shunting(problem, run.search());
  const yard::shunting::verdict& figures = result.checked;

  const output_files files{{"plan.json", io::shunting_plan_json(problem, result.actions)},
                           {"work.csv", io::shunting_work_list_csv(problem, result.actions)},
                           {"report.html", report::shunting_report(problem, result, run.input().filename().string())}};
  io::summary summary{.status = result.status, .elapsed = run.elapsed()};
  if (figures.faults.empty()) summary.objective = static_cast<double>(figures.moves);
  if (result.status != solve_status::infeasible) summary.bound = static_cast<double>(result.bound);
  const io::json details{
      {"moves", figures.moves},
      {"splits", figures.splits},
      {"couplings", figures.couplings},
      {"jobs_done", figures.jobs},
      {"causes", result.causes},
      {"conflicts", figures.faults},
      {"first_plan_seconds", result.first_plan ? io::json_number(result.first_plan->count()) : io::json{}},
      {"work", result.work}};
  run.outputs().publish({files, summary, details});
  run.warn(result.causes.empty() ? figures.faults : result.causes);
  return run.finish(result.status,
                    figures.faults.empty()
                        ? fmt::format("{}, bound {}", shunting_figures(figures), result.bound)
                        : report::count_text(figures.faults.size(), "conflict is left", "conflicts are left"));
}

[[nodiscard]] inline bool is_shunting_scenario(const std::filesystem::path& file) {
  return io::find_word(file.extension().string(), {".json"}).has_value();
}

inline exit_status check_shunting_plan(run& run) {
  const yard::shunting::problem problem = io::read_shunting_scenario(run.input());
  const yard::shunting::verdict verdict = check(problem, io::read_shunting_plan(run.folder() / "plan.json", problem));
  return run.verdict(verdict.faults, shunting_figures(verdict));
}

inline void add_shunt_command(program& program) {
  program
      .planner(
          {"shunt", "Match, park, split, couple and service train units, from a Robust-Rail scenario", "SCENARIO.json"},
          std::chrono::seconds{60}, plan_shunting)
      .writes({"plan.json", "work.csv"});
}

}  // namespace railopt::cli
