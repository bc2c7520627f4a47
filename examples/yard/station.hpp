#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "common/program.hpp"
#include "railopt/io/case_base.hpp"
#include "railopt/io/station_case.hpp"
#include "railopt/io/station_changes.hpp"
#include "railopt/io/summary.hpp"
#include "railopt/report/station.hpp"
#include "railopt/yard/station/review.hpp"
#include "solvers.hpp"

namespace railopt::cli {

struct station_flags {
  std::string cases;
  std::string by;
  std::vector<std::string> days;
  std::vector<std::string> extras;
  bool all = false;
  std::vector<std::string> numbers;
  std::string file;
  std::string encoding;

  [[nodiscard]] std::optional<std::filesystem::path> case_base_of(const io::station_case& loaded) const {
    return cases.empty() ? loaded.cases : cases;
  }
};

[[nodiscard]] inline io::json station_details(const yard::station::station_result& result) {
  const yard::station::station_totals totals = tally(result);
  io::json details{{"shunts", result.base.work.shunts()},
                   {"base_seconds", io::json_number(result.base_took.count())},
                   {"period", result.period ? io::json(rail::clock_text(*result.period)) : io::json{}},
                   {"extras", totals.extras},
                   {"changes", totals.changes},
                   {"need_approval", totals.to_approve},
                   {"slowest_extra_seconds", io::json_number(totals.slowest.count())},
                   {"by_rule", totals.by_rule}};
  for (std::size_t how = 0; how < totals.by_outcome.size(); ++how) {
    details["by_outcome"][std::string{yard::station::outcome_names.at(how)}] = totals.by_outcome.at(how);
  }
  return details;
}

[[nodiscard]] inline std::string station_figures(const yard::station::station_result& result) {
  const yard::station::station_totals totals = tally(result);
  std::string base = report::count_text(result.base.work.shunts(), "shunt", "shunts") + " in the base plan";
  if (totals.extras == 0) return base;
  return fmt::format("{}, {} of {} extras planned, {} to approve", base,
                     totals.extras - totals.of(yard::station::outcome::unplanned), totals.extras, totals.to_approve);
}

inline exit_status plan_station(run& run, const station_flags& flags) {
  io::station_case loaded = io::read_station_case(run.input());
  const yard::station::problem& task = loaded.problem;
  const auto file = flags.case_base_of(loaded);
  std::optional<io::case_base> cases;
  // A writer holds its lock for moments, so a long wait would only use up the time limit.
  const auto patience =
      std::chrono::duration_cast<std::chrono::milliseconds>(std::min(run.given().time_limit / 4, wall_time{5}));
  if (file && std::filesystem::exists(*file)) cases.emplace(*file, io::case_base::if_missing::refuse, patience);
  if (file && !cases) loaded.notes.push_back(file->string() + " does not exist yet, so there are no past cases.");
  run.notes(loaded.notes);

  const yard::station::station_result result = search_station(task, cases, run.search(), run.method());

  run.outputs().publish({.files = {{"plan.csv", io::station_plan_csv(task, result)},
                                   {"changes.csv", io::station_changes_csv(task, result)},
                                   {"report.html", report::station_report(task, result, loaded.notes)}},
                         .summary = {result.status, result.objective, result.base.bound, run.elapsed()},
                         .details = station_details(result),
                         .has_plan = result.status != solve_status::unknown});
  run.warn(report::station_shortfalls(task, result));
  return run.finish(result.status, station_figures(result));
}

inline exit_status check_station_plan(run& run, const io::case_value& root) {
  const yard::station::problem task = io::read_station_case(root).problem;
  const io::station_plans plans = io::read_station_plans({run.folder() / "plan.csv", root.encoding()}, task);
  std::vector<std::string> faults;
  std::size_t changed = 0;
  const auto look_at = [&](const yard::station::day* date, const yard::station::plan& work) {
    const yard::station::plan_review found = review(task.place, task.regular, date, work);
    for (const yard::station::fault& one : found.faults)
      faults.push_back((date != nullptr ? date->name : "Base plan") + ": " + one.text);
    changed += found.changed.size();
  };
  look_at(nullptr, plans.base);
  for (std::size_t number = 0; number < task.days.size(); ++number) look_at(&task.days[number], plans.days[number]);
  return run.verdict(faults, fmt::format("{} in the base plan; on {}, {} changed in track, time or set",
                                         report::count_text(plans.base.shunts(), "shunt", "shunts"),
                                         report::count_text(task.days.size(), "day", "days"),
                                         report::count_text(changed, "regular train", "regular trains")));
}

inline void add_station_command(program& program, station_flags& flags) {
  program
      .planner({"station", "Plan a station's shunts, and fit in each day's extra trains"}, no_time_limit,
               [&flags](run& run) { return plan_station(run, flags); })
      .writes({"plan.csv", "changes.csv"})
      .input_option("--cases", flags.cases, "The case base, in place of the one that the case file names");
}

}  // namespace railopt::cli
