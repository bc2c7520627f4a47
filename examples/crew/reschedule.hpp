#pragma once

#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "common/run.hpp"
#include "duty_files.hpp"
#include "railopt/crew/reschedule_check.hpp"
#include "railopt/io/crew_disruption.hpp"
#include "railopt/report/crew_reschedule.hpp"
#include "solvers.hpp"
#include "wording.hpp"

namespace railopt::cli {

struct stopping_flags {
  std::optional<int> patience;
  std::optional<double> target;
  std::optional<int> target_plans;

  [[nodiscard]] crew::reschedule_options options(run& run) const {
    if (patience.value_or(1) < 1) throw std::invalid_argument{"--patience takes a count from 1 up"};
    if (target_plans.value_or(1) < 1) throw std::invalid_argument{"--target-plans takes a count from 1 up"};
    if (target_plans && !target) throw std::invalid_argument{"--target-plans needs --target"};
    crew::reschedule_options chosen{.search = run.search(), .method = run.method()};
    if (patience) chosen.patience = *patience;
    if (target) chosen.target = crew::score_target{*target, static_cast<std::size_t>(target_plans.value_or(1))};
    return chosen;
  }
};

/// There are some only where the revised timetable contradicts the past, or strands a crew too far from home.
[[nodiscard]] inline std::vector<std::string> faults_of(const crew::disruption& given,
                                                        const crew::provisional_plan& plan) {
  return sentences(crew::check(given, plan.weights, plan.duties()).faults);
}

/// A provisional plan's files, with which it can be checked, or be the base for a later disruption.
[[nodiscard]] inline output_files plan_files(const crew::disruption& given, const crew::provisional_plan& plan) {
  const std::filesystem::path own = io::plan_folder(plan.number);
  return {{(own / "duties.csv").string(), io::duties_csv(plan.duties(), given.planned, given.revised)},
          {(own / "plan.json").string(), io::json_text(io::plan_json(given, plan))}};
}

/// Writes the duties, `report.html` and `summary.json` for the result's plan.
inline void write_result(const run& run, const io::disruption_case& read, const crew::reschedule_result& result,
                         const std::vector<io::plan_record>& plans) {
  const crew::disruption& given = read.disruption;
  output_files files = duty_files(run, result.best.duties(), given.planned, given.revised);
  files.push_back({"report.html", report::reschedule_report(run.input().filename().string(), given, result, plans,
                                                            read.notes, sentences(result.faults), duty_links())});
  run.outputs().publish({.files = std::move(files),
                         .summary = {result.status, result.best.score, result.bound, run.elapsed()},
                         .details = io::reschedule_json(given, result, plans)});
}

inline exit_status plan_reschedule(run& run, const stopping_flags& stopping) {
  const io::disruption_case read = io::read_disruption_case(io::read_case(run.input()));
  run.notes(read.notes);
  rescheduler search{read.disruption};
  std::vector<io::plan_record> plans;
  crew::reschedule_options options = stopping.options(run);
  options.on_plan = [&](const crew::provisional_plan& plan) {
    run.outputs().add(plan_files(read.disruption, plan));
    plans.push_back(io::record_of(plan));
    run.say(fmt::format("{:6.2f} s  plan {}: {}", run.elapsed().count(), plan.number, figures_text(plan)));
  };
  const crew::reschedule_result result = search.run(read.weights, options);

  write_result(run, read, result, plans);
  run.warn(sentences(result.faults));
  run.warn(cancellations(result.best, read.disruption));
  return run.finish(result.status, figures_text(result.best) + bound_text(result.bound));
}

inline exit_status check_reschedule(run& run, const io::case_value& root) {
  const auto [given, weights, encoding, notes] = io::read_disruption_case(root);
  run.notes(notes);
  const crew::reschedule_check found = crew::check(
      given, weights, io::read_duties({run.folder() / "duties.csv", encoding}, given.planned, given.revised));
  run.notes(cancellations(found.plan, given));
  return run.verdict(sentences(found.faults), figures_text(found.plan));
}

}  // namespace railopt::cli
