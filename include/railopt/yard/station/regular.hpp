#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "railopt/rail/timetable.hpp"
#include "railopt/yard/station/model.hpp"

namespace railopt::yard::station {

/// What a timetable does not say about the station.
struct timetable_links {
  /// The stations beyond each line. A train takes a line of the nearest such station on its way.
  std::multimap<std::string, track_id> lines;
  /// Tracks by train, which go before the timetable's; and by class, for calls that have no other.
  std::map<std::string, track_id> track_of_train, track_of_class;
};

/// Whether a route joins the movement's track and this line, in the movement's direction.
[[nodiscard]] inline bool has_route(const site& place, const movement& move, track_id line) {
  const bool arrives = move.way == direction::arrival;
  return find_route(place.layout, arrives ? line : move.track, arrives ? move.track : line).valid();
}

namespace detail {

class regular_builder {
 public:
  regular_builder(const site& place, const rail::timetable& table, const timetable_links& links)
      : place_{place}, table_{table}, links_{links}, here_{rail::find_station(table, place.name)} {
    if (!here_.valid()) throw std::invalid_argument{"the timetable has no station named " + place.name};
  }

  void add_block(const std::vector<rail::train_id>& block) {
    bool waiting = false;  // the last turn's set has arrived, and has no work yet
    for (const rail::train_id number : block) {
      const rail::train& run = table_.trains[number];
      int visits = 0;
      for (std::size_t at = 0; at < run.calls.size(); ++at) {
        if (run.calls[at].station != here_) {
          waiting = false;
          continue;
        }
        const std::string name = ++visits == 1 ? run.name : run.name + "#" + std::to_string(visits);
        if (at > 0 || !waiting) work_.turns.emplace_back();
        if (at > 0) work_.turns.back().arrival = add(run, name, at, direction::arrival);
        waiting = at + 1 == run.calls.size();
        if (!waiting) work_.turns.back().departure = add(run, name, at, direction::departure);
      }
    }
  }

  [[nodiscard]] plan finish() && {
    std::ranges::stable_sort(work_.turns, {}, [&](const turn& visit) { return work_.first_of(visit).planned; });
    return std::move(work_);
  }

 private:
  movement_id add(const rail::train& run, const std::string& name, std::size_t at, direction way) {
    const rail::call& call = run.calls[at];
    movement move{.train = name,
                  .way = way,
                  .track = track_of(run, name, call),
                  .planned = way == direction::arrival ? call.arrival : call.departure,
                  .train_class = run.train_class,
                  .stops = call.stops};
    move.line = line_of(run, at, move);
    return work_.movements.add(std::move(move));
  }

  [[nodiscard]] track_id track_of(const rail::train& run, const std::string& name, const rail::call& call) const {
    if (const auto given = links_.track_of_train.find(name); given != links_.track_of_train.end()) return given->second;
    if (const track_id track = find_track(place_.layout, call.track); track.valid()) return track;
    if (!call.track.empty()) {
      throw std::invalid_argument{name + " uses track " + call.track + ", which the layout lacks: add the track"};
    }
    const auto given = links_.track_of_class.find(run.train_class);
    if (given != links_.track_of_class.end()) return given->second;
    throw std::invalid_argument{name + " has no track at " + place_.name + ": give it a platform"};
  }

  [[nodiscard]] track_id line_of(const rail::train& run, std::size_t at, const movement& move) const {
    const bool arrives = move.way == direction::arrival;
    const std::size_t calls = arrives ? at : run.calls.size() - at - 1;
    const auto station_at = [&](std::size_t away) -> const std::string& {
      return table_.stations[run.calls[arrives ? at - away : at + away].station];
    };
    for (std::size_t away = 1; away <= calls; ++away) {
      const auto [first, last] = links_.lines.equal_range(station_at(away));
      for (auto entry = first; entry != last; ++entry) {
        if (has_route(place_, move, entry->second)) return entry->second;
      }
      if (first == last) continue;
      throw std::invalid_argument{move.train + " has no route " + (arrives ? "from line " : "to line ") +
                                  place_.name_of(first->second) + (arrives ? " to track " : " from track ") +
                                  place_.name_of(move.track) + ": add the route, or change its track"};
    }
    throw std::invalid_argument{move.train + (arrives ? " comes from " : " goes to ") + station_at(1) +
                                ", which is on no line: add it to a line's stations"};
  }

  const site& place_;
  const rail::timetable& table_;
  const timetable_links& links_;
  rail::station_id here_;
  plan work_;
};

}  // namespace detail

/// The station's arrivals and departures, with no shunts yet. A train that ends here turns into the next of its block
/// if that starts here. A train's second call here is named "train#2". Throws `std::invalid_argument` for a train
/// that has no track, line or route.
[[nodiscard]] inline plan regular_plan(const site& place, const rail::timetable& table, const timetable_links& links) {
  detail::regular_builder builder{place, table, links};
  for (const std::vector<rail::train_id>& block : rail::blocks(table)) builder.add_block(block);
  return std::move(builder).finish();
}

/// Lets the set of one train work another. Where either has a set already, this makes a split or a coupling. Throws
/// `std::invalid_argument` if there is no such arrival or departure.
inline void add_turn(plan& work, const std::string& arriving, const std::string& departing) {
  const turn ends{work.find(arriving, direction::arrival), work.find(departing, direction::departure)};
  if (!ends.arrival.valid()) throw std::invalid_argument{"no train " + arriving + " arrives at the station"};
  if (!ends.departure.valid()) throw std::invalid_argument{"no train " + departing + " departs from the station"};
  std::erase(work.turns, turn{.arrival = ends.arrival});
  std::erase(work.turns, turn{.departure = ends.departure});
  std::erase(work.turns, ends);
  work.turns.push_back(ends);
}

}  // namespace railopt::yard::station
