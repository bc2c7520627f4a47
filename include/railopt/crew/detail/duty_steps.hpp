#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "railopt/crew/rules.hpp"

namespace railopt::crew::detail {

using step_list = std::vector<duty_step>;

[[nodiscard]] inline seconds midnight_of(int day) { return (day - 1) * rail::one_day; }

/// With no `to`, it stays where it is.
[[nodiscard]] inline duty_step make_step(step_kind what, int day, seconds start, seconds end, station_id from,
                                         station_id to = {}, trip_id piece = {}) {
  return {what, static_cast<std::uint8_t>(day), start, end, start, from, to.valid() ? to : from, piece};
}

/// The gap from the end of a step until a time on some day.
[[nodiscard]] inline duty_step gap_after(const duty_step& before, seconds until, int day, const labour_rules& rules) {
  const step_kind what = day != before.day                         ? step_kind::sleep
                         : until - before.end >= rules.least_break ? step_kind::rest
                                                                   : step_kind::wait;
  return make_step(what, before.day, before.end, until, before.to);
}

[[nodiscard]] inline duty_step sign_on_before(seconds start, int day, station_id station, const labour_rules& rules) {
  return make_step(step_kind::sign_on, day, start - rules.sign_on, start, station);
}

[[nodiscard]] inline duty_step sign_off_after(const duty_step& last, const labour_rules& rules) {
  return make_step(step_kind::sign_off, last.day, last.end, last.end + rules.sign_off, last.to);
}

/// Adds a leg, after a gap unless it is the first.
inline void append_leg(step_list& steps, const duty_step& next, const labour_rules& rules) {
  if (!steps.empty() && steps.back().what != step_kind::sign_on) {
    steps.push_back(gap_after(steps.back(), next.start, next.day, rules));
  }
  steps.push_back(next);
}

/// Adds a trip's trains and the turns between them, after a gap unless it is the first leg.
inline void append_trip(step_list& steps, const problem& given, const trip_list& trips, trip_id number, step_kind what,
                        int day) {
  const trip& piece = trips[number];
  const seconds shift = midnight_of(day);
  if (piece.job) {
    append_leg(steps,
               make_step(what, day, piece.departure + shift, piece.arrival + shift, piece.from, piece.to, number),
               given.rules);
  }
  for (const train_run& run : piece.runs) {
    const std::vector<rail::call>& calls = given.timetable.trains[run.train].calls;
    const rail::call& first = calls[run.first_call];
    const rail::call& last = calls[run.last_call];
    append_leg(steps,
               make_step(what, day, first.departure + shift, last.arrival + shift, first.station, last.station, number),
               given.rules);
  }
}

/// The rows of a duty, from its steps. Those that are on no trip, access aside, are left out.
[[nodiscard]] inline std::vector<leg> legs_from(const problem& given, const trip_list& trips,
                                                std::span<const duty_step> steps) {
  std::vector<leg> legs;
  const duty_step* last_on_trip = nullptr;
  for (const duty_step& step : steps) {
    const seconds shift = midnight_of(step.day);
    if (step.what == step_kind::access) {
      legs.push_back({activity::access, step.day, {}, step.from, step.start - shift, step.to, step.end - shift});
    } else if (step.trip.valid() &&
               (!last_on_trip || last_on_trip->trip != step.trip || last_on_trip->day != step.day)) {
      const activity what = step.what == step_kind::work ? activity::work : activity::ride;
      std::ranges::move(legs_of(given, trips[step.trip], what, step.day), std::back_inserter(legs));
      last_on_trip = &step;
    }
  }
  return legs;
}

/// Whether a depot's range, classes and role let its crews work a trip.
[[nodiscard]] inline bool may_work(const problem& given, const depot& home, const trip& piece) {
  const auto in_range = [&](station_id station) { return !home.range || std::ranges::count(*home.range, station) > 0; };
  if (piece.job) return needs(given, piece, home.role) && in_range(piece.from) && in_range(piece.to);
  return std::ranges::all_of(piece.runs, [&](const train_run& run) {
    const rail::train& train = given.timetable.trains[run.train];
    const auto calls = std::span{train.calls}.subspan(run.first_call, run.last_call - run.first_call + 1);
    return (!home.classes || std::ranges::count(*home.classes, train.train_class) > 0) &&
           (!home.range || std::ranges::all_of(calls, in_range, &rail::call::station));
  });
}

}  // namespace railopt::crew::detail
