#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "railopt/yard/depot/problem.hpp"

namespace railopt::yard::detail::depot {

/// "at 7:05", or "from 7:05 to 7:30".
[[nodiscard]] inline std::string when(time_span span) {
  std::string text = span.from == span.to ? "at " : "from ";
  text += rail::short_clock_text(span.from);
  if (span.from != span.to) text.append(" to ").append(rail::short_clock_text(span.to));
  return text;
}

/// "A, B and C".
[[nodiscard]] inline std::string listed(const std::vector<std::string>& names) {
  std::string text;
  for (std::size_t at = 0; at < names.size(); ++at) {
    if (at > 0) text += at + 1 == names.size() ? " and " : ", ";
    text += names[at];
  }
  return text;
}

[[nodiscard]] inline std::string set_names(const depot_problem& problem, const std::vector<depot_set_id>& sets) {
  std::vector<std::string> names;
  names.reserve(sets.size());
  for (const depot_set_id set : sets) names.push_back(problem.sets[set].name);
  return listed(names);
}

[[nodiscard]] inline std::string track_names(const layout& yard, const std::vector<track_id>& tracks) {
  std::vector<std::string> names;
  names.reserve(tracks.size());
  for (const track_id place : tracks) names.push_back(yard.tracks[place].name);
  return listed(names);
}

}  // namespace railopt::yard::detail::depot
