#pragma once

#include <fmt/core.h>

#include <chrono>
#include <iterator>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "common/program.hpp"
#include "common/train_outputs.hpp"
#include "duty_files.hpp"
#include "railopt/io/recovery_case.hpp"
#include "railopt/io/recovery_summary.hpp"
#include "railopt/recovery/check.hpp"
#include "railopt/report/recovery.hpp"
#include "solvers.hpp"

namespace railopt::cli {

[[nodiscard]] inline std::string recovery_text(double claims, const crew::provisional_plan& crews, double objective) {
  return fmt::format("claims {:.8g}, crews' score {:.8g}, {} changed, {} of {} uncovered, objective {:.10g}", claims,
                     crews.score, report::count_text(io::record_of(crews).changed, "duty", "duties"),
                     crews.uncovered.size(), report::count_text(crews.tasks, "task", "tasks"), objective);
}

inline exit_status plan_recovery(run& run) {
  if (run.method() == solve_method::paper) {
    throw std::invalid_argument{"recover has no published method. Run the two `reschedule` commands in turn instead"};
  }
  const io::recovery_case read = io::read_recovery_case(run.input());
  const recovery::problem& given = read.problem;
  run.notes(read.notes);
  const recovery::result result = recover_service(given, run.search());

  output_files files = train_files(read.trains, result.trains);
  std::ranges::move(duty_files(run, result.crews.duties(), given.crews.planned, result.disruption.revised),
                    std::back_inserter(files));
  files.push_back({"report.html",
                   report::recovery_report(run.input().filename().string(), given, result, read.notes, duty_links())});
  run.outputs().publish({.files = std::move(files),
                         .summary = {result.status, result.objective, result.bound, run.elapsed()},
                         .details = io::recovery_summary(given, result, read.notes)});
  run.warn(result.faults);
  run.say("No action: " + passenger_text(given.trains, result.trains.forecast.figures));
  run.say("This plan: " + passenger_text(given.trains, result.trains.revised.figures));
  return run.finish(result.status, report::count_text(result.trains.changes.size(), "order", "orders") + ", " +
                                       recovery_text(result.trains.revised.objective, result.crews, result.objective));
}

inline exit_status check_recovery(run& run, const io::case_value& root) {
  const io::recovery_case read = io::read_recovery_case(root);
  const recovery::problem& given = read.problem;
  run.notes(read.notes);
  const rail::timetable timetable = io::read_timetable_csv({run.folder() / "timetable.csv", read.encoding}).timetable;
  const std::vector<crew::duty> duties =
      io::read_duties({run.folder() / "duties.csv", read.encoding}, given.crews.planned,
                      recovery::crew_disruption(given, timetable).revised);
  const recovery::verdict found = recovery::check(given, timetable, duties);
  return run.verdict(found.faults, recovery_text(found.claims, found.crews, found.objective));
}

inline void add_recover_command(program& program) {
  program
      .planner({"recover", "Find new times, sets and duties together after an incident"}, std::chrono::seconds{20},
               plan_recovery)
      .writes(
          {"timetable.csv", "planned.csv", "changes.csv", "timetable.pb", "duties.csv", "duties.xlsx", "cards.html"});
}

}  // namespace railopt::cli
