#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "railopt/crew/detail/duty_steps.hpp"
#include "railopt/crew/detail/situation.hpp"

namespace railopt::crew::detail {

/// A file may give a run on one train as one leg, or as one for each trip.
[[nodiscard]] inline std::vector<leg> joined(const std::vector<leg>& legs) {
  std::vector<leg> runs;
  for (const leg& part : legs) {
    if (!runs.empty() && part.what != activity::access && runs.back().what == part.what &&
        runs.back().day == part.day && runs.back().train == part.train) {
      runs.back().to = part.to;
    } else {
      runs.push_back(part);
    }
  }
  return runs;
}

/// Whether two duties differ in more than their times.
[[nodiscard]] inline bool differ(const std::vector<leg>& first, const std::vector<leg>& second) {
  return !std::ranges::equal(joined(first), joined(second), [](const leg& a, const leg& b) {
    return a.what == b.what && a.day == b.day && a.train == b.train && a.from == b.from && a.to == b.to;
  });
}

/// Puts a provisional plan together crew by crew, and adds up its score.
class plan_tally {
 public:
  plan_tally(const situation& state, const indicator_weights& weights, std::span<const std::string_view> indicators)
      : state_{state}, worked_(state.task_count()) {
    plan_.weights = weights;
    for (const std::string_view name : indicators) plan_.counts.emplace(name, 0);
  }

  void add(const crew_member& member, std::vector<leg> legs, std::vector<std::string> indicators,
           std::span<const std::size_t> tasks) {
    scored_duty scored{{member.name, member.depot, std::move(legs)}, member.planned, false, std::move(indicators)};
    scored.changed = differ(scored.now.legs, member.planned ? member.planned->legs : std::vector<leg>{});
    for (const std::string& name : scored.indicators) {
      ++plan_.counts[name];
      scored.score += plan_.weights.of(name);
    }
    if (scored.now.legs.empty() || scored.now.legs.back().day == member.today) {
      tomorrow_.insert(tomorrow_.end(), member.tomorrows_tasks.begin(), member.tomorrows_tasks.end());
    }
    for (const std::size_t task : tasks) worked_[task] = true;
    plan_.score += scored.score;
    plan_.crews.push_back(std::move(scored));
  }

  [[nodiscard]] provisional_plan finish() && {
    for (std::size_t task = 0; task < state_.task_count(); ++task) {
      if (!state_.needed(task)) continue;
      const trip_id piece = state_.trip_of(task);
      plan_.tasks += state_.has_left(piece) ? 0 : 1;
      if (worked_[task]) continue;
      plan_.uncovered.push_back(
          {legs_of(state_.revised(), state_.trips()[piece], activity::work, 1), state_.role_of(task)});
    }
    plan_.uncovered.insert(plan_.uncovered.end(), tomorrow_.begin(), tomorrow_.end());
    plan_.counts["uncovered"] = static_cast<int>(plan_.uncovered.size());
    plan_.score += plan_.weights.of("uncovered") * static_cast<double>(plan_.uncovered.size());
    return std::move(plan_);
  }

 private:
  const situation& state_;
  provisional_plan plan_;
  std::vector<bool> worked_;
  std::vector<uncovered_task> tomorrow_;
};

/// A crew's whole duty, from steps of which only today's are on the timetable.
[[nodiscard]] inline std::vector<leg> whole_duty(const situation& state, const crew_member& member,
                                                 std::span<const duty_step> steps) {
  std::vector<leg> legs = member.yesterday;
  for (leg& part : legs_from(state.revised(), state.trips(), steps)) {
    if (part.day == member.today) legs.push_back(std::move(part));
  }
  if (!steps.empty() && steps.back().day > member.today) {
    legs.insert(legs.end(), member.tomorrow.begin(), member.tomorrow.end());
  }
  return legs;
}

}  // namespace railopt::crew::detail
