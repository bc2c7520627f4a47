#pragma once

#include <cstddef>
#include <vector>

#include "railopt/crew/problem.hpp"

namespace railopt::crew {

/// Times count from the midnight that begins day 1.
struct duty_figures {
  seconds sign_on{};
  seconds sign_off{};
  seconds breaks{};
  seconds sleep{};

  [[nodiscard]] seconds spread() const { return sign_off - sign_on; }
  [[nodiscard]] seconds work() const { return spread() - breaks - sleep; }
};

[[nodiscard]] inline duty_figures figures_of(const duty& planned, const labour_rules& rules) {
  const std::vector<leg>& legs = planned.legs;
  duty_figures figures{.sign_on = legs.front().start() - rules.sign_on, .sign_off = legs.back().end() + rules.sign_off};
  for (std::size_t at = 1; at < legs.size(); ++at) {
    const seconds gap = legs[at].start() - legs[at - 1].end();
    if (legs[at].day != legs[at - 1].day) {
      figures.sleep += gap;
    } else if (gap >= rules.least_break) {
      figures.breaks += gap;
    }
  }
  return figures;
}

/// The place in the roster that a duty leaves to its replacement.
[[nodiscard]] inline base_duty as_base(const duty& planned, const labour_rules& rules) {
  const duty_figures figures = figures_of(planned, rules);
  return {planned.name, planned.depot, planned.kind(), figures.sign_on, figures.sign_off};
}

/// What a duty adds to the objective, deadheads aside.
[[nodiscard]] inline double duty_cost(const problem& given, duty_kind kind, seconds work) {
  const double days = work_days(kind);
  if (!given.workload) return days;
  const double load = work.count() / days / given.rules.work.day.count();
  return given.workload->balance * days * load * load;
}

struct workload_figures {
  int duties = 0;
  int days = 0;
  int deadheads = 0;    ///< trips ridden, and access legs
  seconds mean_work{};  ///< for each work-day
  seconds sd_work{};
};

struct plan_figures {
  double objective = 0;
  std::size_t trips = 0;  ///< in the timetable, jobs aside
  workload_figures total;
  id_vector<depot_id, workload_figures> depots;
};

}  // namespace railopt::crew
