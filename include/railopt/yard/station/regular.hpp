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
  /// These go before the timetable's.
  std::map<std::string, track_id> track_of_train;
  /// For calls that have no other track. A train takes the first of its class that has its routes.
  std::multimap<std::string, track_id> tracks_of_class;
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
                  .track = track_of(run, name, at),
                  .planned = way == direction::arrival ? call.arrival : call.departure,
                  .train_class = run.train_class,
                  .stops = call.stops};
    move.line = line_of(run, at, move);
    return work_.movements.add(std::move(move));
  }

  [[nodiscard]] track_id track_of(const rail::train& run, const std::string& name, std::size_t at) const {
    const rail::call& call = run.calls[at];
    if (const auto given = links_.track_of_train.find(name); given != links_.track_of_train.end()) return given->second;
    if (const track_id track = find_track(place_.layout, call.track); track.valid()) return track;
    if (!call.track.empty()) {
      throw std::invalid_argument{name + " uses track " + call.track + ", which the layout lacks: add the track"};
    }
    const auto [first, last] = links_.tracks_of_class.equal_range(run.train_class);
    if (first == last) throw std::invalid_argument{name + " has no track at " + place_.name + ": give it a platform"};
    const auto found = std::find_if(first, last, [&](const auto& entry) {
      const auto joined = [&](direction way) {
        return routed_line(lines_of(run, at, way), {.way = way, .track = entry.second}).valid();
      };
      return (at == 0 || joined(direction::arrival)) && (at + 1 == run.calls.size() || joined(direction::departure));
    });
    return (found == last ? first : found)->second;
  }

  /// Those of the nearest station on the train's way that is on any.
  [[nodiscard]] std::vector<track_id> lines_of(const rail::train& run, std::size_t at, direction way) const {
    const bool arrives = way == direction::arrival;
    const std::size_t calls = arrives ? at : run.calls.size() - at - 1;
    std::vector<track_id> lines;
    for (std::size_t away = 1; away <= calls && lines.empty(); ++away) {
      const rail::station_id beyond = run.calls[arrives ? at - away : at + away].station;
      const auto [first, last] = links_.lines.equal_range(table_.stations[beyond]);
      for (auto entry = first; entry != last; ++entry) lines.push_back(entry->second);
    }
    return lines;
  }

  [[nodiscard]] track_id routed_line(const std::vector<track_id>& lines, const movement& move) const {
    const auto found = std::ranges::find_if(lines, [&](track_id line) { return has_route(place_, move, line); });
    return found == lines.end() ? track_id{} : *found;
  }

  [[nodiscard]] track_id line_of(const rail::train& run, std::size_t at, const movement& move) const {
    const bool arrives = move.way == direction::arrival;
    const std::vector<track_id> lines = lines_of(run, at, move.way);
    if (lines.empty()) {
      throw std::invalid_argument{move.train + (arrives ? " comes from " : " goes to ") +
                                  table_.stations[run.calls[arrives ? at - 1 : at + 1].station] +
                                  ", which is on no line: add it to a line's stations"};
    }
    if (const track_id line = routed_line(lines, move); line.valid()) return line;
    throw std::invalid_argument{move.train + " has no route " + (arrives ? "from line " : "to line ") +
                                place_.name_of(lines.front()) + (arrives ? " to track " : " from track ") +
                                place_.name_of(move.track) + ": add the route, or change its track"};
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
