#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "railopt/crew/detail/duty_steps.hpp"
#include "railopt/crew/detail/situation.hpp"

namespace railopt::crew::detail {

/// A leg that is settled, and on no trip of today's.
[[nodiscard]] inline duty_step step_of(const leg& part) {
  const step_kind what = part.what == activity::access ? step_kind::access
                         : part.what == activity::ride ? step_kind::ride
                                                       : step_kind::work;
  return make_step(what, part.day, part.start(), part.end(), part.from, part.to);
}

/// A whole duty's steps, from those of its legs and gaps.
[[nodiscard]] inline step_list signed_on(step_list steps, station_id home, const labour_rules& rules) {
  if (!steps.empty()) steps.insert(steps.begin(), sign_on_before(steps.front().start, steps.front().day, home, rules));
  return steps;
}

/// For a crew whose duty goes on tomorrow.
[[nodiscard]] inline seconds latest_at_lodging(const situation& state, const crew_member& member) {
  return std::min(member.planned_arrival + state.scope().overtime,
                  member.tomorrow.front().start() - state.revised().rules.transfer);
}

/// What a crew has done, and its duty if nobody replans: it keeps what it can still reach, and then goes home.
class standing_duty {
 public:
  standing_duty(const situation& state, const crew_member& member)
      : state_{state}, member_{member}, rules_{state.revised().rules}, home_{state.revised().depots[member.depot]} {
    if (!member.planned) return;
    const leg& first = member.planned->legs.front();
    const bool arrives_by_access = first.what == activity::access && first.day == member.today;
    const auto left = [&](const planned_trip& step) { return state.has_left(step.trip); };
    for (const leg& part : member.yesterday) append_leg(steps, step_of(part), rules_);
    if (arrives_by_access) append_leg(steps, step_of(first), rules_);
    for (const planned_trip& step : member.trips) {
      if (left(step)) take(step);
    }
    const bool started = !member.yesterday.empty() || std::ranges::any_of(member.trips, left) ||
                         (arrives_by_access && first.start() < member.now);
    if (started) done = signed_on(steps, home_.station, rules_);

    std::vector<std::size_t> choices{steps.size()};
    for (const planned_trip& step : member.trips) {
      if (left(step) || !can_take(step)) continue;
      take(step);
      choices.push_back(steps.size());
    }
    for (;; choices.pop_back()) {
      steps.resize(choices.back());
      if (!started && choices.size() == 1 && (!arrives_by_access || member.tomorrow.empty())) steps.clear();
      legal = steps.empty() || go_to_lodging() || go_home(choices.size() == 1);
      if (legal || choices.size() == 1) break;
    }
    steps = signed_on(std::move(steps), home_.station, rules_);
    if (!steps.empty()) steps.push_back(sign_off_after(steps.back(), rules_));
  }

  step_list done;          ///< empty if it has not set out
  step_list steps;         ///< of the whole duty; empty if it has nothing to do
  bool legal = true;       ///< false if it cannot be home in time
  bool gone_home = false;  ///< it is on its last leg, by taxi or another line

 private:
  void take(const planned_trip& step) {
    append_trip(steps, state_.revised(), state_.trips(), step.trip, step.works ? step_kind::work : step_kind::ride,
                member_.today);
  }

  [[nodiscard]] bool can_take(const planned_trip& step) const {
    const trip& piece = state_.trips()[step.trip];
    const seconds departure = piece.departure + midnight_of(member_.today);
    if (step.works && !may_work(state_.revised(), home_, piece)) return false;
    if (steps.empty()) return piece.from == home_.station && departure - rules_.sign_on >= member_.earliest_sign_on;
    const duty_step& last = steps.back();
    const bool aboard = last.trip.valid() && stays_aboard(state_.trips()[last.trip], piece);
    return last.to == piece.from && departure - last.end >= (aboard ? seconds{} : rules_.transfer);
  }

  bool go_to_lodging() {
    if (member_.tomorrow.empty() || steps.back().to != member_.tomorrow.front().from ||
        steps.back().end > latest_at_lodging(state_, member_)) {
      return false;
    }
    for (const leg& part : member_.tomorrow) append_leg(steps, step_of(part), rules_);
    return true;
  }

  /// A crew that is to sleep away gives that up only as a last resort.
  bool go_home(bool last_resort) {
    if (!member_.tomorrow.empty() && !last_resort) return false;
    const duty_step last = steps.back();
    const leg& planned = member_.planned->legs.back();
    const bool all_done = member_.trips.empty() || last.trip == member_.trips.back().trip;
    if (planned.what == activity::access && planned.day == member_.today && all_done && last.to == planned.from &&
        last.end + rules_.transfer <= planned.start()) {
      gone_home = planned.start() < member_.now;
      append_leg(steps, step_of(planned), rules_);
    } else if (last.to != home_.station) {
      const seconds start =
          std::max(last.end + (last.day == member_.today ? rules_.transfer : std::max(rules_.transfer, rules_.sleep)),
                   member_.now);
      const seconds time = access_time(home_, last.to).value_or(state_.scope().taxi);
      append_leg(steps, make_step(step_kind::access, member_.today, start, start + time, last.to, home_.station),
                 rules_);
    }
    return steps.back().end + rules_.sign_off <= member_.latest_sign_off;
  }

  const situation& state_;
  const crew_member& member_;
  const labour_rules& rules_;
  const depot& home_;
};

}  // namespace railopt::crew::detail
