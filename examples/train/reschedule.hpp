#pragma once

#include <algorithm>
#include <chrono>
#include <future>
#include <iterator>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "common/program.hpp"
#include "common/train_outputs.hpp"
#include "railopt/core/proof.hpp"
#include "railopt/io/train_case.hpp"
#include "railopt/io/train_plans.hpp"
#include "railopt/io/train_summary.hpp"
#include "railopt/report/train_reschedule.hpp"
#include "railopt/train/check.hpp"
#include "solvers.hpp"
#include "watch.hpp"

namespace railopt::cli {

/// `files` are any further ones. The report takes about as long as the tables, so a second thread makes it.
inline void publish_timetable(run& run, const io::train_case& given, const train::reschedule_result& result,
                              wall_time taken, bool refreshes, output_files files = {}) {
  const std::string title = run.input().filename().string();
  std::future<std::string> page =
      std::async(run.search().threads > 1 ? std::launch::async : std::launch::deferred,
                 [&] { return report::train_reschedule_report(given.problem, result, title, given.notes, refreshes); });
  std::ranges::move(train_files(given, result), std::back_inserter(files));
  files.push_back({"report.html", page.get()});
  run.outputs().publish({.files = std::move(files),
                         .summary = {result.status, result.revised.objective, result.bound, taken},
                         .details = io::train_summary(given.problem, result, given.notes)});
  run.warn(result.faults);
}

[[nodiscard]] inline std::string claims_text(const train::reschedule_result& result) {
  return fmt::format("claims {:.6g} with {}, against {:.6g} with no action", result.revised.objective,
                     report::count_text(result.changes.size(), "order", "orders"), result.forecast.objective);
}

/// What is left of the time limit of a round that began at `started`. Writing a day takes half of what reading did.
/// Where the two overrun the limit anyway, a plan is worth a little more time.
[[nodiscard]] inline search_options search_after_reading(run& run, wall_time started) {
  search_options limits = run.search();
  const wall_time reading = run.elapsed() - started;
  limits.time_limit = std::max(run.given().time_limit * 0.98 - reading * 1.5, run.given().time_limit / 8);
  return limits;
}

inline exit_status reschedule_trains(run& run) {
  const io::train_case given = io::read_train_case(run.input());
  run.notes(given.notes);
  const train::reschedule_result result = revise_timetable(given.problem, search_after_reading(run, {}), run.method());
  publish_timetable(run, given, result, run.elapsed(), false);
  run.say("No action: " + passenger_text(given.problem, result.forecast.figures));
  run.say("This plan: " + passenger_text(given.problem, result.revised.figures));
  return run.finish(result.status, claims_text(result));
}

/// One round of `--watch`, which has the whole time limit to itself.
[[nodiscard]] inline train::earlier_plan plan_again(run& run, const std::optional<train::earlier_plan>& earlier) {
  const wall_time started = run.elapsed();
  const io::case_value root = io::read_case(run.input());
  io::train_case given = earlier ? io::read_train_case(root, *earlier) : io::read_train_case(root);
  if (!earlier) run.notes(given.notes);
  train::reschedule_result result = revise_timetable(given.problem, search_after_reading(run, started), run.method());
  output_files history;
  if (earlier && given.problem.live && given.problem.live->carried_over) {
    for (auto& [name, content] : io::earlier_plan_files(*earlier)) history.push_back({name, std::move(content)});
  }
  publish_timetable(run, given, result, run.elapsed() - started, true, std::move(history));
  run.say(fmt::format("{}  {}; {} taken back; {}", rail::clock_text(given.problem.now), claims_text(result),
                      result.withdrawn.size(), passenger_text(given.problem, result.revised.figures)));
  return {std::move(given.problem), std::move(result)};
}

/// Plans whenever the input changes, until Ctrl-C. Input that cannot be used leaves the last plan standing.
inline exit_status watch_trains(run& run) {
  case_watcher watcher{run.input()};
  static_cast<void>(io::read_case(run.input()));  // a mistyped name is not worth waiting for
  const std::stop_token stop = run.search().stop;
  std::optional<train::earlier_plan> last;
  do {
    try {
      try {
        last = plan_again(run, last);
      } catch (const std::invalid_argument& trouble) {
        if (!last) throw;
        run.warn({trouble.what(), "Planning afresh, without the orders given so far."});
        last = plan_again(run, std::nullopt);
      }
    } catch (const internal_error&) {
      throw;
    } catch (const std::exception& trouble) {
      run.warn({trouble.what(), last ? "The last plan stands. Waiting for a change." : "Waiting for a change."});
    }
  } while (watcher.wait(stop));
  return last ? run.finish(last->result.status, claims_text(last->result)) : exit_status::bad_input;
}

inline exit_status check_timetable(run& run) {
  const io::case_value root = io::read_case(run.input());
  const train::reschedule_problem problem = io::read_train_case_as_planned(root, run.folder()).problem;
  const rail::timetable timetable =
      io::read_revised_timetable({run.folder() / "timetable.csv", root.encoding()}, problem);
  const std::vector<train::breach> breaches = train::find_breaches(problem, timetable);
  std::string figures = fmt::format("claims {:.10g}", total_weight(problem, breaches));
  for (std::size_t kind = 0; kind < train::claim_kind_names.size(); ++kind) {
    const double weight = total_weight(problem, breaches, static_cast<train::claim_kind>(kind));
    if (weight > 0) figures += fmt::format(", {} {:.10g}", train::claim_kind_names[kind], weight);
  }
  figures += "; " + passenger_text(problem, train::passenger_figures_of(problem, timetable));
  return run.verdict(train::check(problem, timetable), figures);
}

inline void add_reschedule_command(program& program) {
  const auto watches = std::make_shared<bool>(false);
  program
      .planner({"reschedule", "Find the orders that leave passengers least to complain of after an incident"},
               std::chrono::seconds{10},
               [watches](run& run) { return *watches ? watch_trains(run) : reschedule_trains(run); })
      .flag("--watch", *watches, "Plan again whenever the case or its snapshot changes on disk, until Ctrl-C")
      .writes({"timetable.csv", "planned.csv", "changes.csv", "timetable.pb", "earlier.csv", "settled.csv"});
}

}  // namespace railopt::cli
