#pragma once

#include <chrono>
#include <string>
#include <utility>
#include <vector>

#include "railopt/yard/station/problem.hpp"

namespace station_tests {

using namespace railopt;
using namespace railopt::yard;
using namespace railopt::yard::station;
using namespace std::chrono_literals;
using names = std::vector<std::string>;

/// The station of the patent's example: platforms 0 to 7, up siding 8, down siding 9, up line U, down lines V and W.
/// All routes at one end conflict. Siding 8 reaches platforms 2 to 6 only.
inline site junction_site() {
  site place{.name = "Junction", .rules = {.shunt_time = 1min, .after_arrival = 2min, .before_departure = 2min}};
  for (const char name : std::string{"0123456789UVW"}) {
    place.layout.tracks.add({std::string{name}});
    const track_use line = name == 'U' ? track_use::up_line : track_use::down_line;
    place.use.add(name < '8' ? track_use::platform : name <= '9' ? track_use::siding : line);
  }
  const junction_id up = place.layout.junctions.add("up end");
  const junction_id down = place.layout.junctions.add("down end");
  for (int platform = 0; platform < 8; ++platform) {
    for (const std::string other : {"8", "9", "U", "V", "W"}) {
      if (other == "8" && (platform < 2 || platform > 6)) continue;
      add_both_ways(place.layout,
                    {track_id{platform}, find_track(place.layout, other), {other == "8" || other == "U" ? up : down}});
    }
  }
  return place;
}

inline movement call(std::string train, const char* line, int track, seconds time, direction way = {}) {
  static const site place = junction_site();
  return {std::move(train), way, find_track(place.layout, line), track_id{track}, time};
}

inline extra turn_back(const char* arriving, const char* departing, int track, seconds from, seconds to) {
  return {call(arriving, "U", track, from), call(departing, "U", track, to, direction::departure)};
}

/// The patent's extra: from U on track 3 at 9 minutes past, and back from track 1 at 31 minutes past.
inline extra patent_extra(const char* arriving, const char* departing, seconds hour) {
  return {call(arriving, "U", 3, hour + 9min), call(departing, "U", 1, hour + 31min, direction::departure)};
}

/// Hourly from 8:00 to 14:00. A10 turns into B10 by the down siding; C10, D10 and F10 run through; G10 and H10 are
/// coupled into J10; K10 is split into L10 and M10.
inline problem junction() {
  problem task{junction_site()};
  plan& work = task.regular;
  for (int number = 8; number < 14; ++number) {
    const seconds hour = std::chrono::hours{number};
    const auto in = [&](const char* train, const char* line, int track, seconds time) {
      return work.movements.add(call(train + std::to_string(number), line, track, hour + time));
    };
    const auto out = [&](const char* train, const char* line, int track, seconds time) {
      return work.movements.add(call(train + std::to_string(number), line, track, hour + time, direction::departure));
    };
    work.turns.push_back(
        {in("A", "U", 3, 5min), out("B", "U", 6, 24min), shunt{track_id{9}, hour + 7min, hour + 20min}});
    work.turns.push_back({in("C", "V", 6, 28min + 15s), out("C", "U", 6, 33min)});
    work.turns.push_back({in("D", "V", 2, 42min), out("D", "U", 2, 43min)});
    work.turns.push_back({in("F", "V", 4, 47min), out("F", "U", 4, 48min)});
    const movement_id coupled = out("J", "U", 7, 21min);
    work.turns.push_back({in("G", "V", 7, 14min), coupled});
    work.turns.push_back({in("H", "W", 7, 17min), coupled});
    const movement_id split = in("K", "U", 0, 56min);
    work.turns.push_back({split, out("L", "V", 0, 59min)});
    work.turns.push_back({split, out("M", "W", 0, 61min)});
  }
  return task;
}

inline past_case case_for(const extra& train, std::vector<change> changes) {
  return make_case(junction_site(), {.kind = "holiday"}, train, std::move(changes), "a planner");
}

inline std::vector<change> patent_changes() {
  return {{change_kind::change_platform, "A10", "", "6"},
          {change_kind::cancel_shunt, "A10", "B10"},
          {.kind = change_kind::retime_train, .arriving = "C10", .delay = 1min + 45s},
          {change_kind::add_shunt, "X", "Y", "9", 10h + 11min, 10h + 28min}};
}

inline past_case patent_case() { return case_for(patent_extra("X", "Y", 10h), patent_changes()); }

}  // namespace station_tests
