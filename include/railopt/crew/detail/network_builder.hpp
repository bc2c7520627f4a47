#pragma once

#include <algorithm>
#include <boost/range/iterator_range_core.hpp>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <range/v3/action/sort.hpp>
#include <range/v3/action/unique.hpp>
#include <span>
#include <utility>
#include <vector>

#include "railopt/crew/detail/access_gaps.hpp"
#include "railopt/crew/detail/duty_network.hpp"
#include "railopt/crew/detail/offered_trips.hpp"

namespace railopt::crew::detail {

/// The span in which a duty must lie.
struct duty_hours {
  seconds sign_on{-(1 << 29)};
  seconds sign_off{1 << 29};
  seconds now{-(1 << 29)};  ///< no new leg starts before this
};

/// A station with more departures than this within the shortest break or meal is busy.
inline constexpr double busy_station = 5;
inline constexpr double never_busy = std::numeric_limits<double>::infinity();

/// A railway's own rule may mind that a break passes for a wait, as it can at a busy station.
template <duty_rule... Extra>
inline constexpr double busy_with = sizeof...(Extra) > 0 ? never_busy : busy_station;

struct network_options {
  duty_hours hours;
  double busy = busy_station;
  bool may_pad = true;  ///< as in `access_gap`
};

/// Short gaps are arcs from trip to trip. A gap that is long enough for every rule runs along its station's timeline,
/// which keeps the arcs linear in the trips.
///
/// At a busy station, so does a gap too short for any rule. A longer one can then pass for a wait too. Under the
/// built-in rules that only makes a duty look worse than it is, but other rules and pay need `never_busy`.
class duty_network_builder {
 public:
  duty_network_builder(const problem& given, const trip_list& trips, const access_gaps& gaps, const depot& home,
                       const network_options& options)
      : given_{given},
        rules_{given.rules},
        trips_{trips},
        gaps_{gaps},
        home_{home},
        options_{options},
        hours_{options.hours},
        short_gap_{shortest_pause(given.rules)},
        long_gap_{std::max({rules_.least_break, rules_.stint_gap, seconds{1}})} {
    for (const meal_window& meal : rules_.meals) long_gap_ = std::max(long_gap_, meal.length);
  }

  /// The trips, in order, and the gaps between them.
  void add_day(int day, std::span<const offered_trip> offered) {
    const std::size_t first = arrivals_.size();
    for (const offered_trip& offer : offered) add_trip(offer, day);
    for (const crew_position& arrival : std::span{arrivals_}.subspan(first)) {
      const seconds end = arrival.last.end;
      const station_id at = arrival.last.to;
      const bool busy = is_busy(day, at);
      connect(arrival, day, end, end + at_least(busy ? seconds{1} : long_gap_, at));
      if (busy && has_facility(at, rules_)) connect(arrival, day, end + short_gap_, end + at_least(long_gap_, at));
    }
    const auto busy = [&](station_id at) { return is_busy(day, at); };
    const auto restful = [&](station_id at) { return has_facility(at, rules_); };
    add_timelines(step_kind::wait, gap_status::brief, day, seconds{1}, busy);
    add_timelines(step_kind::rest, gap_status::free, day, long_gap_, restful);
    add_timelines(step_kind::wait, gap_status::no_facility, day, long_gap_,
                  [&](station_id at) { return !restful(at) && !busy(at); });
    for (const gap_status status : {gap_status::near_start, gap_status::near_end}) {
      add_timelines(step_kind::wait, status, day, long_gap_,
                    [&](station_id at) { return rules_.break_margin > seconds{} && restful(at) && !busy(at); });
    }
  }

  /// After both days: sleep at the depot's lodgings.
  void add_night() {
    for (const crew_position& arrival : arrivals_) {
      const duty_step& last = arrival.last;
      if (last.day != 1 || !lodges_at(last.to)) continue;
      connect(arrival, 2, last.end + at_least(rules_.sleep, last.to), last.end + long_gap_);
    }
    add_timelines(step_kind::sleep, gap_status::free, 2, std::max(rules_.sleep, long_gap_),
                  [&](station_id at) { return lodges_at(at); });
  }

  /// Signing on at the depot on `first_day`, for a trip from there or an access leg.
  void add_sign_ons(int first_day) {
    for (const departure& next : departures_[{first_day, home_.station}]) {
      begin(next, cost_index::none, {sign_on_before(next.event.time, first_day, home_.station, rules_)});
    }
    for (const access_route& route : home_.access) {
      for (int day = first_day; day <= (lodges_at(route.station) ? 2 : first_day); ++day) {
        const access_gap open{rules_.transfer_time(route.station), route.time + rules_.sign_on, day != first_day,
                              options_.may_pad};
        for (const departure& next : departures_[{day, route.station}]) {
          for (const seconds gap : gaps_.before(next.event.time, next.first_arrival, open)) {
            const seconds end = next.event.time - gap;
            const duty_step journey =
                make_step(step_kind::access, first_day, end - route.time, end, home_.station, route.station);
            begin(next, cost_index::access,
                  {sign_on_before(journey.start, first_day, home_.station, rules_), journey,
                   gap_after(journey, next.event.time, day, rules_)});
          }
        }
      }
    }
  }

  /// Instead of signing on: goes on from steps already taken, with a trip of `day`.
  void add_start(const step_list& done, int day) {
    const crew_position start{{new_place(), done.back().end}, done.back(), done.back().start};
    add_readings(source, start.event, cost_index::none, done, {.earliest_end = done.back().end});
    connect(start, day, hours_.now, hours_.sign_off);
    arrivals_.push_back(start);
  }

  /// Signing off at the depot on `day`, after a trip or an access leg. `taxi` is the time from anywhere else.
  void add_sign_offs(int day, std::optional<seconds> taxi = {}, std::uint32_t extra_cost = cost_index::none) {
    for (const crew_position& arrival : arrivals_) {
      const duty_step& last = arrival.last;
      const bool sleeps = last.day != day;
      if (sleeps && !lodges_at(last.to)) continue;
      if (last.to == home_.station && (!sleeps || taxi)) end(arrival, extra_cost, {sign_off_after(last, rules_)});
      const auto route = std::ranges::find(home_.access, last.to, &access_route::station);
      if (route == home_.access.end() && (!taxi || last.to == home_.station)) continue;
      const seconds time = route == home_.access.end() ? *taxi : route->time;
      const access_gap open{at_least(hours_.now - last.end, last.to), time + rules_.sign_off, sleeps, options_.may_pad};
      for (const seconds gap : gaps_.after(last.end, last.start, open)) {
        const duty_step journey =
            make_step(step_kind::access, day, last.end + gap, last.end + gap + time, last.to, home_.station);
        end(arrival, std::max(cost_index::access, extra_cost),
            {gap_after(last, journey.start, day, rules_), journey, sign_off_after(journey, rules_)});
      }
    }
  }

  /// Instead of signing off: reaches a station in time, and from there takes steps that are settled.
  void add_ends(station_id station, seconds latest, const step_list& rest) {
    for (const crew_position& arrival : arrivals_) {
      if (arrival.last.to != station || arrival.last.end > latest) continue;
      step_list steps{gap_after(arrival.last, rest.front().start, rest.front().day, rules_)};
      steps.insert(steps.end(), rest.begin(), rest.end());
      add_readings(arrival.event, sink, cost_index::none, steps, {.latest_start = arrival.latest_start});
    }
  }

  [[nodiscard]] duty_network build() && {
    std::ranges::stable_sort(starts_, {}, [](const start_arc& arc) { return arc.steps.front().start; });
    for (const start_arc& arc : starts_) {
      add_readings(source, arc.next.event, arc.cost, arc.steps, {.earliest_end = arc.next.earliest_end});
    }
    network_.graph = builder_.build_between(source, sink);
    // In the order of the arcs, the steps are read straight through.
    step_list ordered;
    for (const duty_edge edge : boost::make_iterator_range(edges(network_.graph))) {
      duty_arc& arc = network_.graph[edge];
      const std::span<const duty_step> own = network_.steps_of(arc);
      arc.first_step = static_cast<std::uint32_t>(ordered.size());
      ordered.insert(ordered.end(), own.begin(), own.end());
      arc.sum_up(own, rules_.break_margin);
    }
    network_.steps = std::move(ordered);
    network_.trips |= ranges::actions::sort | ranges::actions::unique;
    return std::move(network_);
  }

 private:
  using event = timed_place<seconds>;
  static constexpr event source{place_id{0}, seconds{-(1 << 30)}};
  static constexpr event sink{place_id{1}, seconds{1 << 30}};

  /// A crew at the end of a leg, and the event that stands for it.
  struct crew_position {
    timed_place<seconds> event;
    duty_step last;
    seconds latest_start{};  ///< of its shift
  };

  struct departure {
    timed_place<seconds> event;
    trip_id trip;
    seconds first_arrival{};  ///< of the trip's first train
    seconds earliest_end{};   ///< of a shift that takes it
  };

  struct start_arc {
    departure next;
    std::uint32_t cost = cost_index::none;
    step_list steps;
  };

  place_id new_place() { return place_id{places_++}; }
  [[nodiscard]] bool lodges_at(station_id station) const { return std::ranges::count(home_.lodging, station) > 0; }

  /// A length of gap, or the time to transfer at a station if that is longer.
  [[nodiscard]] seconds at_least(seconds gap, station_id at) const { return std::max(gap, rules_.transfer_time(at)); }

  [[nodiscard]] bool is_busy(int day, station_id station) const {
    const auto found = departures_.find({day, station});
    if (found == departures_.end() || found->second.empty() || at_least(seconds{1}, station) >= short_gap_)
      return false;
    const std::vector<departure>& leaving = found->second;
    const seconds span = leaving.back().event.time - leaving.front().event.time + short_gap_;
    return static_cast<double>(leaving.size()) * short_gap_.count() > options_.busy * span.count();
  }

  void add_arc(event from, event to, std::uint32_t cost, const step_list& steps) {
    builder_.add_arc(
        from, to, {cost, static_cast<std::uint32_t>(network_.steps.size()), static_cast<std::uint32_t>(steps.size())});
    network_.steps.insert(network_.steps.end(), steps.begin(), steps.end());
  }

  void add_readings(event from, event to, std::uint32_t cost, const step_list& steps, shift_edges edges) {
    for_each_reading(steps, rules_.break_margin, edges, [&](const step_list& read) { add_arc(from, to, cost, read); });
  }

  void begin(const departure& next, std::uint32_t cost, const step_list& steps) {
    if (steps.front().start >= hours_.sign_on && steps.front().end >= hours_.now)
      starts_.push_back({next, cost, steps});
  }

  void end(const crew_position& arrival, std::uint32_t cost, const step_list& steps) {
    if (steps.back().end > hours_.sign_off) return;
    add_readings(arrival.event, sink, cost, steps, {.latest_start = arrival.latest_start});
  }

  void add_trip(offered_trip offer, int day) {
    const trip& piece = trips_[offer.trip];
    const event from{new_place(), piece.departure + midnight_of(day)};
    const event to{new_place(), piece.arrival + midnight_of(day)};
    if (from.time < std::max(hours_.now, hours_.sign_on) || to.time > hours_.sign_off) return;
    // Only sleep begins a shift with no sign-on, or ends one with no sign-off.
    const shift_edges edges{from.time - (day == 1 ? rules_.sign_on : seconds{}),
                            to.time + (day == 1 && lodges_at(piece.to) ? seconds{} : rules_.sign_off)};
    step_list steps;
    for (const step_kind what : {step_kind::work, step_kind::ride}) {
      if (what == step_kind::work ? !offer.workable : piece.job.has_value()) continue;
      steps.clear();
      append_trip(steps, given_, trips_, offer.trip, what, day);
      add_readings(from, to, what == step_kind::work ? cost_index::work(offer.trip) : cost_index::ride(offer.trip),
                   steps, edges);
    }
    if (steps.empty()) return;
    network_.trips.push_back(offer.trip);
    departures_[{day, piece.from}].push_back({from, offer.trip, steps.front().end, edges.earliest_end});
    arrivals_.push_back({to, steps.back(), edges.latest_start});
  }

  [[nodiscard]] static std::span<const departure> from_time(std::span<const departure> all, seconds time) {
    return {std::ranges::lower_bound(all, time, {}, [](const departure& next) { return next.event.time; }), all.end()};
  }

  /// Arcs straight to the departures of `day` in a span of time.
  void connect(const crew_position& arrival, int day, seconds earliest, seconds before) {
    const duty_step& last = arrival.last;
    const seconds transfer = rules_.transfer_time(last.to);
    for (const departure& next : from_time(departures_[{day, last.to}], std::max(earliest, last.end))) {
      if (next.event.time >= before) break;
      const trip& piece = trips_[next.trip];
      const bool same_day = last.trip.valid() && day == last.day;
      if (next.event.time - last.end < transfer && !(same_day && stays_aboard(trips_[last.trip], piece))) continue;
      // Trips that take no time could otherwise form a cycle.
      if (same_day && next.trip <= last.trip && piece.arrival == trips_[last.trip].departure) continue;
      add_readings(arrival.event, next.event, cost_index::none, {gap_after(last, next.event.time, day, rules_)},
                   {arrival.latest_start, next.earliest_end});
    }
  }

  /// Gaps of at least `shortest` that end with a departure of `day`.
  template <std::predicate<station_id> Allowed>
  void add_timelines(step_kind what, gap_status status, int day, seconds shortest, Allowed allowed) {
    const int gap_day = what == step_kind::sleep ? day - 1 : day;
    const auto gap = [&](seconds start, seconds end, station_id at) {
      return with_status(make_step(what, gap_day, start, end, at), status);
    };
    std::map<station_id, place_id> timeline;
    for (const auto& [key, leaving] : departures_) {
      const station_id station = key.second;
      if (key.first != day || !allowed(station)) continue;
      const place_id place = timeline[station] = new_place();
      for (const departure& next : leaving) {
        if (status == gap_status::near_end && next.event.time + rules_.break_margin <= next.earliest_end) continue;
        add_arc({place, next.event.time}, next.event, cost_index::none, {});
      }
      builder_.add_waiting_arcs(place, [&](event from, event to) {
        network_.steps.emplace_back(gap(from.time, to.time, station)).since -= at_least(shortest, station);
        return std::optional{duty_arc{cost_index::none, static_cast<std::uint32_t>(network_.steps.size() - 1), 1}};
      });
    }
    for (const crew_position& arrival : arrivals_) {
      const duty_step& last = arrival.last;
      const auto found = timeline.find(last.to);
      if (last.day != gap_day || found == timeline.end()) continue;
      if (status == gap_status::near_start && last.end >= arrival.latest_start + rules_.break_margin) continue;
      if (const std::optional<event> next =
              builder_.next_event(found->second, last.end + at_least(shortest, last.to))) {
        add_arc(arrival.event, *next, cost_index::none, {gap(last.end, next->time, last.to)});
      }
    }
  }

  const problem& given_;
  const labour_rules& rules_;
  const trip_list& trips_;
  const access_gaps& gaps_;
  const depot& home_;
  network_options options_;
  duty_hours hours_;
  seconds short_gap_;
  seconds long_gap_;
  time_expanded_builder<seconds, duty_arc> builder_;
  duty_network network_;
  std::size_t places_ = 2;
  std::map<std::pair<int, station_id>, std::vector<departure>> departures_;
  std::vector<crew_position> arrivals_;
  std::vector<start_arc> starts_;
};

}  // namespace railopt::crew::detail
