#pragma once

#include <chrono>
#include <stdexcept>
#include <string>
#include <vector>

#include "common/program.hpp"
#include "railopt/io/depot_case.hpp"
#include "railopt/io/mps.hpp"
#include "railopt/io/summary.hpp"
#include "railopt/report/depot.hpp"
#include "railopt/yard/depot/check.hpp"
#include "solvers.hpp"

namespace railopt::cli {

struct depot_flags {
  bool keep_time_away = false;
  bool all_conflicts = false;
  bool separate_tracks = false;
  bool plain_conflicts = false;
  std::string shunt_window;
  std::string mps;

  [[nodiscard]] yard::depot_reductions reductions(solve_method method) const {
    yard::depot_reductions chosen = method == solve_method::paper ? yard::paper_reductions : yard::depot_reductions{};
    chosen.skip_time_away = !keep_time_away;
    chosen.lazy_conflicts = !all_conflicts;
    chosen.merge_tracks = chosen.merge_tracks && !separate_tracks;
    chosen.tighten_conflicts = chosen.tighten_conflicts && !plain_conflicts;
    if (shunt_window.empty()) return chosen;
    chosen.shunt_window = io::parse_time(shunt_window).value;
    if (shunt_window != "off" && (!chosen.shunt_window || *chosen.shunt_window < rail::seconds{0})) {
      throw std::invalid_argument{"--shunt-window takes a length such as 1:00, or off"};
    }
    return chosen;
  }
};

[[nodiscard]] inline std::string depot_figures(const yard::depot_problem& problem, const yard::depot_verdict& verdict) {
  std::string text = fmt::format("{} shunts, {} of {} jobs", verdict.shunts, verdict.jobs_done, problem.jobs.size());
  if (problem.base) text += fmt::format(", {} changes", verdict.changes);
  return verdict.objective == verdict.shunts ? text : fmt::format("{}, objective {:g}", text, verdict.objective);
}

[[nodiscard]] inline io::json depot_details(const yard::depot_problem& problem, const yard::depot_result& result) {
  io::json details{
      {"shunts", result.verdict.shunts},
      {"changes", result.verdict.changes},
      {"penalty", io::json_number(result.verdict.penalty)},
      {"stay_cost", io::json_number(result.verdict.stay_cost)},
      {"jobs_done", result.verdict.jobs_done},
      {"links", result.links},
      {"first_plan_seconds", result.first_plan ? io::json_number(result.first_plan->count()) : io::json{}}};
  const yard::depot_shortfall& shortfall = result.shortfall;
  for (const yard::depot_job_id job : shortfall.dropped_jobs) details["dropped_jobs"].push_back(problem.jobs[job].name);
  for (const yard::depot_set_id set : shortfall.turned_away) details["turned_away"].push_back(problem.sets[set].name);
  for (const yard::depot_clash& clash : shortfall.causes) details["causes"].push_back(clash.text);
  if (!shortfall.causes.empty()) details["least_left_out"] = shortfall.least;
  return details;
}

inline exit_status plan_depot(run& run, const depot_flags& flags) {
  const yard::depot_problem problem = io::read_depot_case(run.input());
  const yard::depot_reductions reductions = flags.reductions(run.method());
  if (!flags.mps.empty()) io::write_file(flags.mps, io::mps_text(whole_depot_program(problem, reductions)));
  const yard::depot_result result = search_depot(problem, {run.search(), reductions}, run.method());

  run.outputs().publish(
      {.files = {{"plan.csv", io::depot_plan_csv(problem, result.plan)},
                 {"report.html", report::depot_report(problem, result, run.input().filename().string())}},
       .summary = {result.status, result.objective, result.bound, run.elapsed()},
       .details = depot_details(problem, result),
       .has_plan = result.status != solve_status::unknown});
  std::vector<std::string> causes;
  causes.reserve(result.shortfall.causes.size());
  for (const yard::depot_clash& clash : result.shortfall.causes) causes.push_back(clash.text);
  run.warn(causes);
  run.notes(result.verdict.breaches);
  std::string figures =
      result.status == solve_status::unknown ? "no plan within the limits" : depot_figures(problem, result.verdict);
  if (result.bound) figures += fmt::format(", bound {:g}", *result.bound);
  return run.finish(result.status, figures);
}

inline exit_status check_depot_plan(run& run, const io::case_value& root) {
  const yard::depot_problem problem = io::read_depot_case(root);
  const yard::depot_verdict verdict =
      yard::check_depot(problem, io::read_depot_plan({run.folder() / "plan.csv", root.encoding()}, problem));
  run.notes(verdict.breaches);
  return run.verdict(verdict.faults, depot_figures(problem, verdict));
}

inline void add_depot_command(program& program, depot_flags& flags) {
  program
      .planner({"depot", "Plan where each set stands, and when it is shunted, cleaned and inspected"},
               std::chrono::seconds{60}, [&flags](run& run) { return plan_depot(run, flags); })
      .writes({"plan.csv"})
      .output_option("--mps", flags.mps, "Also write the whole arc-flow integer program to this MPS file")
      .option("--shunt-window", flags.shunt_window,
              "Shunt only within H:MM of entries, exits and jobs, or off (paper: 1:00)")
      .flag("--keep-time-away", flags.keep_time_away, "Give sets nodes while they are out on the line, too")
      .flag("--all-conflicts", flags.all_conflicts, "State every conflict at the outset, not when it is broken")
      .flag("--separate-tracks", flags.separate_tracks, "Do not merge interchangeable tracks")
      .flag("--plain-conflicts", flags.plain_conflicts,
            "State conflicts as the case gives them, and do not tighten them");
}

}  // namespace railopt::cli
