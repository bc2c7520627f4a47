#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "railopt/crew/detail/indicators.hpp"
#include "railopt/crew/detail/provisional.hpp"
#include "railopt/crew/detail/standing_duty.hpp"

namespace railopt::crew {
namespace detail {

/// Judges one crew's new duty from its legs.
class crew_audit {
 public:
  crew_audit(const situation& state, std::size_t crew, const duty& now, std::vector<fault>& faults)
      : state_{state}, crew_{crew}, member_{state.crews()[crew]}, now_{now}, faults_{faults} {
    if (!now.legs.empty()) {
      made = state.audit().check_movement(now, faults, state.scope().taxi, member_.today);
      check_hours();
    }
    check_past();
    for (const trip_on_day worked : made.worked) tasks.push_back(state.task(worked.trip, member_.depot));
  }

  trips_made made;
  std::vector<std::size_t> tasks;

  [[nodiscard]] std::vector<std::string> indicators() const {
    if (now_.legs.empty()) return {};
    bool other_duty = false;
    bool other_depot = false;
    for (const std::size_t task : tasks) {
      const std::size_t owner = state_.owner(task).value_or(crew_);
      other_duty = other_duty || owner != crew_;
      other_depot = other_depot || state_.crews()[owner].depot != member_.depot;
    }
    const labour_rules& rules = state_.revised().rules;
    const auto tomorrow = std::ranges::find(now_.legs, member_.today + 1, &leg::day);
    const bool sleeps_late =
        tomorrow != now_.legs.begin() && tomorrow != now_.legs.end() && (tomorrow - 1)->end() > member_.planned_arrival;
    const bool late = member_.planned && (sleeps_late || figures_of(now_, rules).sign_off > member_.planned_sign_off);
    std::vector<std::string> met;
    for (const auto& [name, holds] : {std::pair{"other_duty", other_duty},
                                      {"other_depot", other_depot},
                                      {"late", late},
                                      {"reserve", !member_.planned},
                                      {"taxi", made.takes_taxi},
                                      {"meal", state_.audit().lost_meal(now_).has_value()},
                                      {"stint", state_.audit().longest_stint(now_) > rules.stint}}) {
      if (holds) met.emplace_back(name);
    }
    return met;
  }

  /// For a railway's own indicators, which only read steps.
  [[nodiscard]] step_list steps() const {
    const problem& revised = state_.revised();
    step_list all;
    for (const leg& part : now_.legs) {
      duty_step step = step_of(part);
      const std::optional<train_run> run = part.day == member_.today ? state_.audit().locate(part) : std::nullopt;
      if (run) step.trip = state_.audit().trip_leaving(run->train, run->first_call);
      if (part.day == member_.today && part.what == activity::job) step.trip = state_.audit().job_of(part);
      append_leg(all, step, revised.rules);
    }
    if (!all.empty()) all.push_back(sign_off_after(all.back(), revised.rules));
    return signed_on(std::move(all), revised.depots[member_.depot].station, revised.rules);
  }

 private:
  void add(const char* rule, const std::string& message) { faults_.push_back({member_.name, rule, message}); }

  void check_hours() {
    const duty_figures figures = figures_of(now_, state_.revised().rules);
    if (now_.depot != member_.depot) add("depot", "belongs to another depot than its crew");
    if (figures.sign_on < member_.earliest_sign_on) {
      add("sign_on", "signs on at " + text(figures.sign_on) + ", and may not before " + text(member_.earliest_sign_on));
    }
    if (figures.sign_off > member_.latest_sign_off) {
      add("overtime", "signs off at " + text(figures.sign_off) + ", and must by " + text(member_.latest_sign_off));
    }
    const std::vector<leg> planned = member_.planned ? member_.planned->legs : std::vector<leg>{};
    for (const leg& part : now_.legs) {
      const bool settled = part.day != member_.today || (part.what == activity::access && part.start() < member_.now);
      if (settled && std::ranges::count(planned, part) == 0) {
        add("past", "has a leg at " + text(part.departure) + " that was not planned, in the past or on another day");
      }
    }
  }

  void check_past() {
    std::set<std::pair<trip_id, bool>> planned;
    std::set<std::pair<trip_id, bool>> taken;
    for (const planned_trip& step : member_.trips) planned.emplace(step.trip, step.works);
    for (const trip_on_day step : made.worked) taken.emplace(step.trip, true);
    for (const trip_on_day step : made.ridden) taken.emplace(step.trip, false);
    std::vector<std::pair<trip_id, bool>> changes;
    std::ranges::set_symmetric_difference(planned, taken, std::back_inserter(changes));
    for (const auto& [piece, works] : changes) {
      const std::string what = describe(state_.revised(), state_.trips()[piece]);
      if (state_.has_left(piece)) {
        add("past", "differs from the plan on " + what + ", which has left");
      } else if (taken.contains({piece, works}) && (!member_.may_change || (works && !state_.in_scope(piece)))) {
        add("scope", "takes " + what + ", a change outside the scope");
      }
    }
  }

  const situation& state_;
  std::size_t crew_;
  const crew_member& member_;
  const duty& now_;
  std::vector<fault>& faults_;
};

template <duty_rule... Extra>
[[nodiscard]] reschedule_check check_against(const situation& state, const indicator_weights& weights,
                                             std::span<const duty> duties, const Extra&... extra) {
  reschedule_check result;
  std::multimap<std::string, const duty*> unclaimed;
  for (const duty& now : duties) unclaimed.emplace(now.name, &now);
  plan_tally tally{state, weights, indicator_pack<Extra...>::names};
  cover_count cover{state.revised(), state.trips()};
  for (std::size_t crew = 0; crew < state.crews().size(); ++crew) {
    const crew_member& member = state.crews()[crew];
    const auto found = unclaimed.extract(member.name);
    const duty now = found ? *found.mapped() : duty{member.name, member.depot};
    const crew_audit audit{state, crew, now, result.faults};
    std::vector<std::string> met = audit.indicators();
    [[maybe_unused]] const auto try_own = [&]<duty_rule Rule>(const Rule& rule) {
      if (met_by(rule_pack{rule}, audit.steps(), context_of(state, member)) != 0) met.emplace_back(Rule::name);
    };
    (try_own(extra), ...);
    for (const trip_on_day worked : audit.made.worked) cover.add(worked.trip, now);
    tally.add(member, now.legs, std::move(met), audit.tasks);
  }
  for (const auto& [name, now] : unclaimed) {
    result.faults.push_back({name, "crew", "has no base duty or reserve of its name to itself"});
  }
  cover.report_doubles(result.faults);
  result.plan = std::move(tally).finish();
  return result;
}

}  // namespace detail

/// What rescheduled duties break, and their score. This reads whole duties, and shares no indicator's logic with the
/// search, the `extra` ones aside.
template <duty_rule... Extra>
[[nodiscard]] reschedule_check check(const disruption& given, const indicator_weights& weights,
                                     std::span<const duty> duties, const Extra&... extra) {
  return detail::check_against(detail::situation{given}, weights, duties, extra...);
}

}  // namespace railopt::crew
