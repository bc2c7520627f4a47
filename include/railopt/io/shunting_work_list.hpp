#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "railopt/io/csv_writer.hpp"
#include "railopt/yard/shunting/plan.hpp"

namespace railopt::io {

namespace detail::shunting {

using namespace yard::shunting;

/// An action in a shunter's words.
struct work_order {
  std::string work;
  std::string units;
  std::string track;
  std::string to;
  std::string details;
};

[[nodiscard]] inline std::string end_text(const problem& given, part_id track, part_id next) {
  return end_facing(given.yard, track, next) == side::b ? "B end" : "A end";
}

[[nodiscard]] inline std::string route_text(const problem& given, const action& move) {
  std::string text = "out at the " + end_text(given, move.track, move.route.front());
  part_id before = move.track;
  for (std::size_t at = 0; at + 1 < move.route.size(); before = move.route[at++]) {
    const part_id here = move.route[at];
    const bool reverses = end_facing(given.yard, here, before) == end_facing(given.yard, here, move.route[at + 1]);
    if (!reverses && (given.yard.parts[here].kind != part_kind::railroad || given.yard.parts[here].length == 0))
      continue;
    text.append(reverses ? ", reverse on " : ", through ").append(name_of(given.yard, here));
  }
  return text + ", in at the " + end_text(given, move.route.back(), before);
}

[[nodiscard]] inline std::string call_text(const problem& given, const action& each) {
  for (const incoming_train& train : given.arrivals) {
    if (each.kind == action_kind::arrival && train.units == each.units) return "train " + train.name;
  }
  const outgoing_train* last_due = nullptr;
  for (const outgoing_train& train : given.departures) {
    const auto alike = [&](unit_id member, const request& place) { return given.units[member].type == place.type; };
    if (train.track != each.track || train.time > each.start || train.units.size() != each.units.size()) continue;
    if (last_due == nullptr || train.time > last_due->time ||
        (train.time == last_due->time && std::ranges::equal(each.units, train.units, alike))) {
      last_due = &train;
    }
  }
  return last_due == nullptr ? "" : "train " + last_due->name;
}

[[nodiscard]] inline std::string job_text(const problem& given, const action& each) {
  if (each.subset.empty()) return each.job;
  seconds spare = each.end - each.start;
  for (const unit_id member : each.subset) {
    for (const job& work : given.units[member].jobs) spare -= work.name == each.job ? work.duration : seconds{};
  }
  const std::string text = each.job + " for " + units_text(given, each.subset);
  return spare > seconds{1} ? text + ", and wait the last " + std::to_string(spare.count()) + " s for the way out"
                            : text;
}

[[nodiscard]] inline work_order order_for(const problem& given, const action& each) {
  constexpr std::array<std::string_view, 6> words{"arrive", "depart", "move", "split", "couple", "job"};
  work_order made{std::string{words[static_cast<std::size_t>(each.kind)]}, units_text(given, each.units),
                  name_of(given.yard, each.track)};
  if (each.kind == action_kind::move) {
    made.to = name_of(given.yard, each.route.back());
    made.details = route_text(given, each);
  } else if (each.kind == action_kind::job) {
    made.details = job_text(given, each);
  } else if (each.kind == action_kind::split || each.kind == action_kind::coupling) {
    made.details = (each.kind == action_kind::split ? "into " : "from ") + units_text(given, each.subset) + " and " +
                   units_text(given, other_half(each));
  } else {
    made.details = call_text(given, each);
  }
  return made;
}

}  // namespace detail::shunting

/// The shunters' work list as CSV: a row for each action, in the plan's order. Precondition: the plan is from `solve`,
/// or has passed `check`.
[[nodiscard]] inline std::string shunting_work_list_csv(const yard::shunting::problem& given,
                                                        const yard::shunting::plan& actions) {
  csv_writer table{{"start", "end", "latest_start", "work", "units", "track", "to", "details"}};
  for (const yard::shunting::action& each : actions) {
    const detail::shunting::work_order order = detail::shunting::order_for(given, each);
    const std::string latest = each.slack ? rail::clock_text(each.start + *each.slack) : std::string{};
    table.row(each.start, each.end, latest, order.work, order.units, order.track, order.to, order.details);
  }
  return table.text();
}

}  // namespace railopt::io
