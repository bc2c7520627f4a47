#pragma once

#include <string>
#include <utility>
#include <vector>

#include "common/run.hpp"
#include "duty_files.hpp"
#include "railopt/crew/check.hpp"
#include "railopt/io/crew_case.hpp"
#include "railopt/io/crew_plans.hpp"
#include "railopt/io/crew_tods.hpp"
#include "railopt/report/crew_schedule.hpp"
#include "solvers.hpp"
#include "wording.hpp"

namespace railopt::cli {

inline exit_status plan_schedule(run& run) {
  const io::detailed_crew_case read = io::read_detailed_crew_case(io::read_case(run.input()));
  const crew::problem& problem = read.problem;
  run.notes(read.notes);
  const crew::schedule_result plan = schedule_crews(problem, {.search = run.search(), .method = run.method()});

  output_files files = duty_files(run, plan.duties, problem, problem.timetable);
  if (read.feed) {
    for (const auto& [name, text] : io::tods_files(plan.duties, problem, *read.feed)) files.push_back({name, text});
  }
  files.push_back({"report.html",
                   report::schedule_report(run.input().filename().string(), problem, plan, read.notes, duty_links())});
  run.outputs().publish({.files = std::move(files),
                         .summary = {plan.status, plan.figures.objective, plan.bound, run.elapsed()},
                         .details = io::schedule_json(problem, plan),
                         .has_plan = !plan.duties.empty()});
  run.notes(warnings_text(plan.warnings));
  run.warn(sentences(plan.faults));
  run.warn(sentences(plan.uncovered));
  return run.finish(plan.status, figures_text(plan.figures) + bound_text(plan.bound));
}

inline exit_status check_schedule(run& run, const io::case_value& root) {
  const auto [problem, encoding, notes] = io::read_crew_case(root);
  run.notes(notes);
  const crew::check_result found =
      crew::check(problem, io::read_duties({run.folder() / "duties.csv", encoding}, problem));
  run.notes(warnings_text(found.warnings));
  return run.verdict(sentences(found.faults), figures_text(found.figures));
}

}  // namespace railopt::cli
