#pragma once

#include <algorithm>
#include <boost/range/iterator_range_core.hpp>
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
#include "railopt/crew/detail/duty_steps.hpp"
#include "railopt/time_expanded/builder.hpp"

namespace railopt::crew::detail {

/// What an arc costs is looked up in a list of tolls, which each round of pricing fills.
namespace toll {
inline constexpr std::uint32_t none = 0;
inline constexpr std::uint32_t access = 1;
inline constexpr std::uint32_t forfeit = 2;  ///< for giving up the second day of a duty
[[nodiscard]] constexpr std::uint32_t work(trip_id piece) { return 4 + 2 * static_cast<std::uint32_t>(piece.index()); }
[[nodiscard]] constexpr std::uint32_t ride(trip_id piece) { return work(piece) + 1; }
[[nodiscard]] constexpr std::size_t count(std::size_t trips) { return 4 + 2 * trips; }
[[nodiscard]] constexpr trip_id worked(std::uint32_t index) {
  return index >= 4 && index % 2 == 0 ? trip_id{(index - 4) / 2} : trip_id{};
}
}  // namespace toll

struct duty_arc {
  std::uint32_t toll = toll::none;
  std::uint32_t first_step = 0;
  std::uint32_t step_count = 0;
  seconds work{};
  std::uint16_t work_start = 0;    ///< the minute at which its working time starts, which may wrap round
  std::uint16_t work_minutes = 0;  ///< the whole minutes that the clock passes in that time
};

using duty_graph = time_expanded_graph<seconds, duty_arc>;
using duty_edge = boost::graph_traits<duty_graph>::edge_descriptor;

/// Each path from the first vertex to the last is a duty that keeps the rules of place, transfer, range and sleep.
/// The first vertex's arcs are in order of sign-on.
struct duty_network {
  duty_graph graph;
  step_list steps;
  std::vector<trip_id> trips;  ///< those that it may hold

  [[nodiscard]] std::uint32_t sink() const { return num_vertices(graph) - 1; }
  [[nodiscard]] std::span<const duty_step> steps_of(const duty_arc& arc) const {
    return {steps.data() + arc.first_step, arc.step_count};
  }

  /// A path's steps, without the gaps.
  [[nodiscard]] step_list outline(std::span<const duty_edge> path) const {
    step_list kept;
    kept.reserve(path.size() / 2 + 3);
    for (const duty_edge edge : path) {
      std::ranges::remove_copy_if(steps_of(graph[edge]), std::back_inserter(kept), &duty_step::is_gap);
    }
    return kept;
  }
};

struct offered_trip {
  trip_id trip;
  bool workable = true;  ///< or else only to ride on
};

/// Unless `full`, crews ride only between stations that their depot has to do with.
[[nodiscard]] inline std::vector<offered_trip> trips_for(const problem& given, const trip_list& trips,
                                                         const depot& home, bool full) {
  std::vector<bool> known(given.timetable.stations.size(), full);
  known[home.station.index()] = true;
  for (const station_id station : home.lodging) known[station.index()] = true;
  for (const access_route& route : home.access) known[route.station.index()] = true;
  std::vector<offered_trip> offered;
  for (const trip_id piece : trips.ids()) {
    if (!offered.emplace_back(piece, may_work(given, home, trips[piece])).workable) continue;
    known[trips[piece].from.index()] = known[trips[piece].to.index()] = true;
  }
  std::erase_if(offered, [&](const offered_trip& offer) {
    return !known[trips[offer.trip].from.index()] || !known[trips[offer.trip].to.index()];
  });
  return offered;
}

/// A crew at the end of a leg, and the event that stands for it.
struct crew_position {
  timed_place<seconds> event;
  duty_step last;
};

/// The span in which a duty must lie.
struct duty_hours {
  seconds sign_on{-(1 << 29)};
  seconds sign_off{1 << 29};
  seconds now{-(1 << 29)};  ///< no new leg starts before this
};

/// A station with more departures than this within the shortest break or meal is busy.
inline constexpr double busy_station = 5;
inline constexpr double never_busy = std::numeric_limits<double>::infinity();

/// Short gaps are arcs from trip to trip. A gap that is long enough for every rule runs along its station's timeline,
/// which keeps the arcs linear in the trips.
///
/// At a busy station, so does a gap too short for any rule. A longer one can then pass for a wait too. Under the
/// built-in rules that only makes a duty look worse than it is, but other rules need `never_busy`.
class duty_network_builder {
 public:
  duty_network_builder(const problem& given, const trip_list& trips, const access_gaps& gaps, const depot& home,
                       duty_hours hours, double busy)
      : given_{given},
        rules_{given.rules},
        trips_{trips},
        gaps_{gaps},
        home_{home},
        hours_{hours},
        busy_{busy},
        short_gap_{given.rules.least_break} {
    long_gap_ = std::max({rules_.least_break, rules_.stint_gap, rules_.transfer, seconds{1}});
    for (const meal_window& meal : rules_.meals) {
      long_gap_ = std::max(long_gap_, meal.length);
      short_gap_ = std::min(short_gap_, meal.length);
    }
  }

  /// The trips, in order, and the gaps between them.
  void add_day(int day, std::span<const offered_trip> offered) {
    const std::size_t first = arrivals_.size();
    for (const offered_trip& offer : offered) add_trip(offer, day);
    const seconds least_wait = std::max(rules_.transfer, seconds{1});
    const auto is_busy = [&](station_id station) {
      const std::vector<departure>& leaving = departures_[{day, station}];
      const seconds span = leaving.empty() ? seconds{} : leaving.back().event.time - leaving.front().event.time;
      return least_wait<short_gap_&& static_cast<double>(leaving.size()) * short_gap_.count()> busy_ *
             (span + short_gap_).count();
    };
    for (const crew_position& arrival : std::span{arrivals_}.subspan(first)) {
      const seconds end = arrival.last.end;
      connect(arrival, day, end, end + (is_busy(arrival.last.to) ? least_wait : long_gap_));
      if (is_busy(arrival.last.to)) connect(arrival, day, end + short_gap_, end + long_gap_);
    }
    add_timelines(step_kind::wait, day, least_wait, is_busy);
    add_timelines(step_kind::rest, day, long_gap_, [](station_id) { return true; });
  }

  /// After both days: sleep at the depot's lodgings.
  void add_night() {
    const seconds least = std::max(rules_.sleep, rules_.transfer);
    for (const crew_position& arrival : arrivals_) {
      if (arrival.last.day != 1 || !lodges_at(arrival.last.to)) continue;
      connect(arrival, 2, arrival.last.end + least, arrival.last.end + long_gap_);
    }
    add_timelines(step_kind::sleep, 2, std::max(least, long_gap_), [&](station_id at) { return lodges_at(at); });
  }

  /// Signing on at the depot on `first_day`, for a trip from there or an access leg.
  void add_sign_ons(int first_day) {
    for (const departure& next : departures_[{first_day, home_.station}]) {
      begin(next, toll::none, {sign_on_before(next.event.time, first_day, home_.station, rules_)});
    }
    for (const access_route& route : home_.access) {
      for (int day = first_day; day <= (lodges_at(route.station) ? 2 : first_day); ++day) {
        for (const departure& next : departures_[{day, route.station}]) {
          for (const seconds gap : gaps_.before(next.event.time, route.time + rules_.sign_on, day != first_day)) {
            const seconds end = next.event.time - gap;
            const duty_step journey =
                make_step(step_kind::access, first_day, end - route.time, end, home_.station, route.station);
            begin(next, toll::access,
                  {sign_on_before(journey.start, first_day, home_.station, rules_), journey,
                   gap_after(journey, next.event.time, day, rules_)});
          }
        }
      }
    }
  }

  /// Instead of signing on: goes on from steps already taken, with a trip of `day`.
  void add_start(const step_list& done, int day) {
    const crew_position start{{new_place(), done.back().end}, done.back()};
    add_arc(source, start.event, toll::none, done);
    connect(start, day, hours_.now, hours_.sign_off);
    arrivals_.push_back(start);
  }

  /// Signing off at the depot on `day`, after a trip or an access leg. `taxi` is the time from anywhere else.
  void add_sign_offs(int day, std::optional<seconds> taxi = {}, std::uint32_t extra_toll = toll::none) {
    for (const crew_position& arrival : arrivals_) {
      const duty_step& last = arrival.last;
      const bool sleeps = last.day != day;
      if (sleeps && !lodges_at(last.to)) continue;
      if (last.to == home_.station && (!sleeps || taxi)) {
        end(arrival, extra_toll, {sign_off_after(last, rules_)});
      }
      const auto route = std::ranges::find(home_.access, last.to, &access_route::station);
      if (route == home_.access.end() && (!taxi || last.to == home_.station)) continue;
      const seconds time = route == home_.access.end() ? *taxi : route->time;
      for (const seconds gap : gaps_.after(last.end, hours_.now, time + rules_.sign_off, sleeps)) {
        const duty_step journey =
            make_step(step_kind::access, day, last.end + gap, last.end + gap + time, last.to, home_.station);
        end(arrival, std::max(toll::access, extra_toll),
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
      add_arc(arrival.event, sink, toll::none, steps);
    }
  }

  [[nodiscard]] duty_network build() && {
    std::ranges::stable_sort(starts_, {}, [](const start_arc& arc) { return arc.steps.front().start; });
    for (const start_arc& arc : starts_) add_arc(source, arc.to, arc.toll, arc.steps);
    network_.graph = builder_.build_between(source, sink);
    // In the order of the arcs, the steps are read straight through.
    step_list ordered;
    for (const duty_edge edge : boost::make_iterator_range(edges(network_.graph))) {
      duty_arc& arc = network_.graph[edge];
      const std::span<const duty_step> own = network_.steps_of(arc);
      arc.first_step = static_cast<std::uint32_t>(ordered.size());
      ordered.insert(ordered.end(), own.begin(), own.end());
      note_work(arc, own);
    }
    network_.steps = std::move(ordered);
    network_.trips |= ranges::actions::sort | ranges::actions::unique;
    return std::move(network_);
  }

 private:
  using event = timed_place<seconds>;
  static constexpr event source{place_id{0}, seconds{-(1 << 30)}};
  static constexpr event sink{place_id{1}, seconds{1 << 30}};

  struct departure {
    timed_place<seconds> event;
    trip_id trip;
  };

  struct start_arc {
    event to;
    std::uint32_t toll = toll::none;
    step_list steps;
  };

  static void note_work(duty_arc& arc, std::span<const duty_step> steps) {
    const auto minute = [](seconds time) { return std::chrono::floor<std::chrono::minutes>(time).count(); };
    for (const duty_step& step : steps) {
      if (!step.is_working_time()) continue;
      if (arc.work == seconds{}) arc.work_start = static_cast<std::uint16_t>(minute(step.start));
      arc.work += step.length();
      arc.work_minutes += static_cast<std::uint16_t>(minute(step.end) - minute(step.start));
    }
  }

  place_id new_place() { return place_id{places_++}; }
  [[nodiscard]] bool lodges_at(station_id station) const { return std::ranges::count(home_.lodging, station) > 0; }

  void add_arc(event from, event to, std::uint32_t charge, const step_list& steps) {
    builder_.add_arc(
        from, to,
        {charge, static_cast<std::uint32_t>(network_.steps.size()), static_cast<std::uint32_t>(steps.size())});
    network_.steps.insert(network_.steps.end(), steps.begin(), steps.end());
  }

  void begin(const departure& next, std::uint32_t charge, const step_list& steps) {
    if (steps.front().start >= hours_.sign_on && steps.front().end >= hours_.now) {
      starts_.push_back({next.event, charge, steps});
    }
  }

  void end(const crew_position& arrival, std::uint32_t charge, const step_list& steps) {
    if (steps.back().end <= hours_.sign_off) add_arc(arrival.event, sink, charge, steps);
  }

  void add_trip(offered_trip offer, int day) {
    const trip& piece = trips_[offer.trip];
    const event from{new_place(), piece.departure + midnight_of(day)};
    const event to{new_place(), piece.arrival + midnight_of(day)};
    if (from.time < std::max(hours_.now, hours_.sign_on) || to.time > hours_.sign_off) return;
    step_list steps;
    for (const step_kind what : {step_kind::work, step_kind::ride}) {
      if (what == step_kind::work ? !offer.workable : piece.job.has_value()) continue;
      steps.clear();
      append_trip(steps, given_, trips_, offer.trip, what, day);
      add_arc(from, to, what == step_kind::work ? toll::work(offer.trip) : toll::ride(offer.trip), steps);
    }
    if (steps.empty()) return;
    network_.trips.push_back(offer.trip);
    departures_[{day, piece.from}].push_back({from, offer.trip});
    arrivals_.push_back({to, steps.back()});
  }

  [[nodiscard]] static std::span<const departure> from_time(std::span<const departure> all, seconds time) {
    return {std::ranges::lower_bound(all, time, {}, [](const departure& next) { return next.event.time; }), all.end()};
  }

  /// Arcs straight to the departures of `day` in a span of time.
  void connect(const crew_position& arrival, int day, seconds earliest, seconds before) {
    const duty_step& last = arrival.last;
    for (const departure& next : from_time(departures_[{day, last.to}], std::max(earliest, last.end))) {
      if (next.event.time >= before) break;
      const trip& piece = trips_[next.trip];
      const bool same_day = last.trip.valid() && day == last.day;
      if (next.event.time - last.end < rules_.transfer && !(same_day && stays_aboard(trips_[last.trip], piece)))
        continue;
      // Trips that take no time could otherwise form a cycle.
      if (same_day && next.trip <= last.trip && piece.arrival == trips_[last.trip].departure) continue;
      add_arc(arrival.event, next.event, toll::none, {gap_after(last, next.event.time, day, rules_)});
    }
  }

  /// Gaps of at least `least` that end with a departure of `day`.
  template <std::predicate<station_id> Allowed>
  void add_timelines(step_kind what, int day, seconds least, Allowed allowed) {
    const int gap_day = what == step_kind::sleep ? day - 1 : day;
    std::map<station_id, place_id> timeline;
    for (const auto& [key, leaving] : departures_) {
      const station_id station = key.second;
      if (key.first != day || !allowed(station)) continue;
      const place_id place = timeline[station] = new_place();
      for (const departure& next : leaving) add_arc({place, next.event.time}, next.event, toll::none, {});
      builder_.add_waiting_arcs(place, [&](event from, event to) {
        network_.steps.emplace_back(make_step(what, gap_day, from.time, to.time, station)).since -= least;
        return std::optional{duty_arc{toll::none, static_cast<std::uint32_t>(network_.steps.size() - 1), 1}};
      });
    }
    for (const crew_position& arrival : arrivals_) {
      const duty_step& last = arrival.last;
      const auto found = timeline.find(last.to);
      if (last.day != gap_day || found == timeline.end()) continue;
      if (const std::optional<event> next = builder_.next_event(found->second, last.end + least)) {
        add_arc(arrival.event, *next, toll::none, {make_step(what, gap_day, last.end, next->time, last.to)});
      }
    }
  }

  const problem& given_;
  const labour_rules& rules_;
  const trip_list& trips_;
  const access_gaps& gaps_;
  const depot& home_;
  duty_hours hours_;
  double busy_;
  seconds short_gap_;
  seconds long_gap_{};
  time_expanded_builder<seconds, duty_arc> builder_;
  duty_network network_;
  std::size_t places_ = 2;
  std::map<std::pair<int, station_id>, std::vector<departure>> departures_;
  std::vector<crew_position> arrivals_;
  std::vector<start_arc> starts_;
};

}  // namespace railopt::crew::detail
