#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "railopt/crew/detail/task_index.hpp"
#include "railopt/crew/detail/trip_index.hpp"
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

/// A disruption laid out on the revised timetable: its tasks, its crews, and whose task each was.
class situation {
 public:
  explicit situation(const disruption& given)
      : scope_{given.scope}, revised_{revised_problem(given)}, index_{revised_}, tasks_{revised_, index_.trips()} {
    const trip_index planned{given.planned};
    std::set<std::string> names;
    for (const duty& base : given.base) names.insert(base.name);
    for (const duty& base : given.base) {
      const bool signed_on_yesterday = base.name.ends_with(yesterday_suffix);
      add_crew(base, signed_on_yesterday ? 2 : base.legs.front().day, given.planned, planned);
      const std::string twin = base.name + std::string{yesterday_suffix};
      if (base.kind() == duty_kind::overnight && !signed_on_yesterday && names.insert(twin).second) {
        add_crew({twin, base.depot, base.legs}, 2, given.planned, planned);
      }
    }
    for (const reserve& spare : given.reserves) {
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
        if (step.works) owners_[task_of(number, step.trip)] = number;
      }
    }
  }

  situation(const situation&) = delete;
  situation& operator=(const situation&) = delete;

  [[nodiscard]] const reschedule_scope& scope() const { return scope_; }
  [[nodiscard]] const problem& revised() const { return revised_; }
  [[nodiscard]] const trip_list& trips() const { return index_.trips(); }
  [[nodiscard]] const std::vector<crew_member>& crews() const { return crews_; }

  [[nodiscard]] std::size_t task_count() const { return tasks_.size(); }
  [[nodiscard]] std::size_t task_of(std::size_t crew, trip_id piece) const {
    return tasks_.of(piece, revised_.depots[crews_[crew].depot].role);
  }
  [[nodiscard]] trip_id trip_of(std::size_t task) const { return tasks_.trip_of(task); }
  [[nodiscard]] crew_role role_of(std::size_t task) const { return tasks_.role_of(task); }
  [[nodiscard]] bool needed(std::size_t task) const { return needs(revised_, trips()[trip_of(task)], role_of(task)); }

  /// The crew that was to work it, if any.
  [[nodiscard]] std::optional<std::size_t> owner(std::size_t task) const { return owners_[task]; }
  [[nodiscard]] bool has_left(trip_id piece) const { return trips()[piece].departure < scope_.from; }

  /// Whether a trip may go to another crew.
  [[nodiscard]] bool in_scope(trip_id number) const {
    const trip& piece = trips()[number];
    if (has_left(number) || piece.departure > scope_.to.value_or(piece.departure)) return false;
    if (!scope_.stations) return true;
    const auto listed = [&](station_id station) { return std::ranges::count(*scope_.stations, station) > 0; };
    return listed(piece.from) || listed(piece.to) || std::ranges::any_of(piece.runs, [&](const train_run& run) {
             const auto calls = revised_.timetable.trains[run.train].calls.begin();
             return std::ranges::any_of(calls + run.first_call, calls + run.last_call, listed, &rail::call::station);
           });
  }

 private:
  void add_crew(const duty& base, int today, const problem& plan, const trip_index& planned) {
    const seconds sign_off = base.legs.back().end() + plan.rules.sign_off;
    crew_member member{.name = base.name,
                       .depot = base.depot,
                       .planned = base,
                       .today = today,
                       .now = scope_.from + (today - 1) * rail::one_day,
                       .earliest_sign_on = base.legs.front().start() - plan.rules.sign_on,
                       .planned_sign_off = sign_off,
                       .latest_sign_off = sign_off + scope_.overtime};
    trip_id last_tomorrow;
    for (const leg& step : base.legs) {
      if (step.day <= today) member.planned_arrival = step.end();
      if (step.day != today) {
        (step.day < today ? member.yesterday : member.tomorrow).push_back(step);
      } else if (step.what == activity::job) {
        if (const trip_id job = index_.job_of(step); job.valid()) member.trips.push_back({job});
      } else if (const std::optional<train_run> run = planned.locate(step)) {
        add_trips(plan.timetable.trains[run->train], *run, step.what == activity::work, member.trips);
      }
      if (step.day <= today || step.what == activity::ride) continue;
      for (const trip_id piece : planned.trips_under(step)) {
        if (std::exchange(last_tomorrow, piece) == piece) continue;
        member.tomorrows_tasks.push_back(
            {legs_of(plan, planned.trips()[piece], activity::work, step.day), plan.depots[base.depot].role});
      }
    }
    crews_.push_back(std::move(member));
  }

  /// The planned call at which a revised train starts. Where the train was to call there twice, that is the one from
  /// which it goes on as planned for longest, and of those the last that is no later.
  [[nodiscard]] static std::size_t starting_call(const std::vector<rail::call>& planned,
                                                 const std::vector<rail::call>& revised) {
    std::size_t best = 0;
    std::ptrdiff_t longest = 0;
    for (std::size_t call = 0; call + 1 < planned.size(); ++call) {
      const std::ptrdiff_t length = std::ranges::mismatch(revised, std::span{planned}.subspan(call), {},
                                                          &rail::call::station, &rail::call::station)
                                        .in1 -
                                    revised.begin();
      if (length > longest || (length == longest && length > 0 && planned[call].departure <= revised[0].departure)) {
        best = call;
        longest = length;
      }
    }
    return best;
  }

  /// The revised trips whose first stretch lies in a planned run.
  void add_trips(const rail::train& before, const train_run& run, bool works, std::vector<planned_trip>& into) const {
    const rail::train_id train = index_.train_named(before.name);
    if (!train.valid()) return;
    const std::vector<rail::call>& calls = revised_.timetable.trains[train].calls;
    auto next = calls.begin();
    for (std::size_t call = starting_call(before.calls, calls); call < run.last_call; ++call) {
      const auto found = std::ranges::find(next, calls.end() - 1, before.calls[call].station, &rail::call::station);
      if (found == calls.end() - 1) continue;
      next = found + 1;
      const auto at = static_cast<std::size_t>(found - calls.begin());
      const trip_id piece = index_.trip_leaving(train, at);
      const train_run& first = trips()[piece].runs.front();
      if (call >= run.first_call && first.train == train && first.first_call == at) into.push_back({piece, works});
    }
  }

  reschedule_scope scope_;
  problem revised_;
  trip_index index_;
  task_index tasks_;
  std::vector<crew_member> crews_;
  std::vector<std::optional<std::size_t>> owners_;
};

}  // namespace railopt::crew::detail
