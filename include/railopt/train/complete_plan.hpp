#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

#include "railopt/train/check.hpp"
#include "railopt/train/detail/passing_times.hpp"
#include "railopt/train/detail/platforms.hpp"

namespace railopt::train {

/// Whether any call lacks its track, as all do in a public timetable.
[[nodiscard]] inline bool needs_completing(const rail::timetable& plan) {
  return std::ranges::any_of(plan.trains, [](const rail::train& train) {
    return std::ranges::any_of(train.calls, &std::string::empty, &rail::call::track);
  });
}

/// Turns a public timetable into a working one: adds passing times, and replaces tracks and workings with ones that
/// keep the rules where it finds any. The stops keep their times. Returns sentences on what was inferred.
///
/// Throws `std::invalid_argument` for a flawed train. Precondition: each station has its description.
inline std::vector<std::string> complete_plan(reschedule_problem& problem) {
  using detail::sentence;
  for (const rail::train& train : problem.plan.trains) {
    if (const auto flaw = find_flaw(problem, train)) throw std::invalid_argument{*flaw};
  }
  std::vector<std::string> notes;
  if (const std::size_t passes = detail::passing_times{problem}.add(); passes > 0) {
    notes.push_back(
        sentence("Inferred ", passes, " passing times, so that trains overtake and meet only at stations."));
  }
  const auto [turns, broken_turns, blocks] = detail::platforms{problem}.infer();
  if (turns > 0)
    notes.push_back(sentence("Inferred ", turns, " turns, first in, first out, which make ", blocks, " workings."));
  if (broken_turns > 0) {
    notes.push_back(
        sentence("Split the given blocks at ", broken_turns,
                 " places, where the next train leaves from elsewhere, too soon, or over 90 minutes later."));
  }
  notes.emplace_back("Inferred the track of every call.");
  if (const auto bare = std::ranges::count_if(problem.stations, &std::vector<track>::empty, &station::tracks);
      bare > 0) {
    notes.push_back(sentence("Gave ", bare,
                             " stations that list no tracks as many as the plan needs: D for down, U for up "
                             "and T for turning."));
  }
  return notes;
}

}  // namespace railopt::train
