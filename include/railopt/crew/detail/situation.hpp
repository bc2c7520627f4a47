#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "railopt/crew/detail/duty_audit.hpp"
#include "railopt/crew/detail/validate.hpp"
#include "railopt/crew/disruption.hpp"

namespace railopt::crew::detail {

/// A trip of the revised timetable that a crew was meant to be on.
struct planned_trip {
  trip_id trip;
  bool works = true;

  friend bool operator==(const planned_trip&, const planned_trip&) = default;
};

/// One crew at work today. Its times count from the midnight that begins day 1 of its duty.
struct crew_member {
  std::string name;
  depot_id depot;
  std::optional<duty> planned;  ///< none for a reserve
  int today = 1;                ///< which day of its duty
  std::vector<leg> yesterday;
  std::vector<leg> tomorrow;
  std::vector<planned_trip> trips;
  std::vector<uncovered_task> tomorrows_tasks;
  seconds now{};
  seconds earliest_sign_on{};
  seconds planned_sign_off{};
  seconds planned_arrival{};  ///< at the end of today
  seconds latest_sign_off{};
  bool may_change = true;
};

/// A disruption laid out on the revised timetable: its tasks, its crews, and whose task each was. A task is a trip in
/// one role.
class situation {
 public:
  explicit situation(const disruption& given)
      : scope_{given.scope}, revised_{revise(given)}, audit_{revised_}, roles_{roles_of(revised_)} {
    const duty_audit planned{given.planned};
    std::set<std::string> names;
    for (const duty& base : given.base) {
      require(!base.legs.empty() && revised_.depots.contains(base.depot) && names.insert(base.name).second,
              "base duty " + base.name + " has no legs, no depot, or the name of another");
    }
    for (const duty& base : given.base) {
      const bool signed_on_yesterday = base.name.ends_with(yesterday_suffix);
      add_crew(base, signed_on_yesterday ? 2 : base.legs.front().day, given.planned, planned);
      const std::string twin = base.name + std::string{yesterday_suffix};
      if (base.kind() == duty_kind::overnight && !signed_on_yesterday && names.insert(twin).second) {
        add_crew({twin, base.depot, base.legs}, 2, given.planned, planned);
      }
    }
    for (const reserve& spare : given.reserves) {
      require(revised_.depots.contains(spare.depot) && names.insert(spare.name).second,
              "reserve " + spare.name + " has no depot, or the name of another crew");
      require_times({spare.from, spare.to}, "reserve " + spare.name);
      crews_.push_back({.name = spare.name,
                        .depot = spare.depot,
                        .now = scope_.from,
                        .earliest_sign_on = std::max(scope_.from, spare.from),
                        .planned_sign_off = spare.to,
                        .latest_sign_off = spare.to});
    }
    owners_.resize(task_count());
    for (std::size_t number = 0; number < crews_.size(); ++number) {
      crew_member& member = crews_[number];
      member.may_change = !scope_.crews || std::ranges::count(*scope_.crews, member.name) > 0;
      for (const planned_trip& step : member.trips) {
        if (step.works) owners_[task(step.trip, member.depot)] = number;
      }
    }
  }

  situation(const situation&) = delete;
  situation& operator=(const situation&) = delete;

  [[nodiscard]] const reschedule_scope& scope() const { return scope_; }
  [[nodiscard]] const problem& revised() const { return revised_; }
  [[nodiscard]] const duty_audit& audit() const { return audit_; }
  [[nodiscard]] const trip_list& trips() const { return audit_.trips(); }
  [[nodiscard]] const std::vector<crew_member>& crews() const { return crews_; }

  [[nodiscard]] std::size_t task_count() const { return roles_.size() * trips().size(); }
  [[nodiscard]] std::size_t task(trip_id piece, depot_id home) const {
    return (revised_.depots[home].role == roles_.front() ? 0 : trips().size()) + piece.index();
  }
  [[nodiscard]] trip_id trip_of(std::size_t task) const { return trip_id{task % trips().size()}; }
  [[nodiscard]] crew_role role_of(std::size_t task) const { return roles_[task / trips().size()]; }
  [[nodiscard]] bool needed(std::size_t task) const { return needs(revised_, trips()[trip_of(task)], role_of(task)); }

  /// The crew that was to work it, if any.
  [[nodiscard]] std::optional<std::size_t> owner(std::size_t task) const { return owners_[task]; }
  [[nodiscard]] bool has_left(trip_id piece) const { return trips()[piece].departure < scope_.from; }

  /// Whether a trip may go to another crew.
  [[nodiscard]] bool in_scope(trip_id number) const {
    const trip& piece = trips()[number];
    if (has_left(number) || piece.departure > scope_.to.value_or(piece.departure)) return false;
    if (!scope_.stations || lists(*scope_.stations, piece.from) || lists(*scope_.stations, piece.to)) return true;
    return std::ranges::any_of(piece.runs, [&](const train_run& run) {
      const auto calls = revised_.timetable.trains[run.train].calls.begin();
      return std::any_of(calls + run.first_call, calls + run.last_call,
                         [&](const rail::call& call) { return lists(*scope_.stations, call.station); });
    });
  }

 private:
  [[nodiscard]] static problem revise(const disruption& given) {
    problem revised = given.planned;
    revised.workload.reset();
    validate(revised);
    const auto& stations = given.planned.timetable.stations;
    require(std::ranges::mismatch(stations, given.revised.stations).in1 == stations.end(),
            "the revised timetable's stations must begin with the planned timetable's");
    validate_timetable(revised.timetable = given.revised);
    require_times({given.scope.from, given.scope.overtime, given.scope.taxi}, "the scope");
    return revised;
  }

  void add_crew(const duty& base, int today, const problem& plan, const duty_audit& planned) {
    const duty_figures figures = figures_of(base, plan.rules);
    crew_member member{.name = base.name,
                       .depot = base.depot,
                       .planned = base,
                       .today = today,
                       .now = scope_.from + (today - 1) * rail::one_day,
                       .earliest_sign_on = figures.sign_on,
                       .planned_sign_off = figures.sign_off,
                       .latest_sign_off = figures.sign_off + scope_.overtime};
    for (const leg& step : base.legs) {
      if (step.day <= today) member.planned_arrival = step.end();
      if (step.day != today) {
        (step.day < today ? member.yesterday : member.tomorrow).push_back(step);
      } else if (step.what == activity::job) {
        if (const trip_id job = audit_.job_of(step); job.valid()) member.trips.push_back({job});
      } else if (const std::optional<train_run> run = planned.locate(step)) {
        add_trips(plan.timetable.trains[run->train], *run, step.what == activity::work, member.trips);
      }
    }
    std::vector<fault> ignored;
    for (const trip_on_day worked : planned.check_movement(base, ignored, scope_.taxi, today + 1).worked) {
      member.tomorrows_tasks.push_back(
          {legs_of(plan, planned.trips()[worked.trip], activity::work, worked.day), plan.depots[base.depot].role});
    }
    crews_.push_back(std::move(member));
  }

  /// The revised trips whose first stretch lies in a planned run. A train may call twice at one station.
  void add_trips(const rail::train& before, const train_run& run, bool works, std::vector<planned_trip>& into) const {
    const rail::train_id train = audit_.train_named(before.name);
    if (!train.valid()) return;
    const std::vector<rail::call>& calls = revised_.timetable.trains[train].calls;
    std::size_t at = 0;
    for (std::size_t call = 0; call < run.last_call; ++call) {
      const rail::call& planned = before.calls[call];
      const auto is_it = [&](const rail::call& revised) { return revised.station == planned.station; };
      const auto found = std::find_if(calls.begin() + static_cast<std::ptrdiff_t>(at), calls.end() - 1, is_it);
      if (found == calls.end() - 1) continue;
      // Where the start of a loop is cancelled, its first call must not be taken for the later visit.
      const auto later = before.calls.begin() + static_cast<std::ptrdiff_t>(call);
      if (at == 0 && found != calls.begin() && std::count_if(later, before.calls.end() - 1, is_it) > 1) continue;
      at = static_cast<std::size_t>(found - calls.begin()) + 1;
      const trip_id piece = audit_.trip_leaving(train, at - 1);
      const train_run& first = trips()[piece].runs.front();
      if (call >= run.first_call && first.train == train && first.first_call == at - 1) into.push_back({piece, works});
    }
  }

  reschedule_scope scope_;
  problem revised_;
  duty_audit audit_;
  std::vector<crew_role> roles_;
  std::vector<crew_member> crews_;
  std::vector<std::optional<std::size_t>> owners_;
};

}  // namespace railopt::crew::detail
