#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "railopt/core/id.hpp"
#include "railopt/rail/time.hpp"

namespace railopt::yard {

using rail::seconds;

using track_id = id<struct track_tag>;
using junction_id = id<struct junction_tag>;
using route_id = id<struct route_tag>;

/// Both ends belong to it.
struct time_span {
  seconds from{};
  seconds to{};

  friend bool operator==(const time_span&, const time_span&) = default;
};

/// Opening or working hours. No value means always; an empty list means never.
using hours = std::optional<std::vector<time_span>>;

/// Whether one of the spans holds all of `wanted`.
[[nodiscard]] inline bool covers(const hours& allowed, time_span wanted) {
  return !allowed || std::ranges::any_of(
                         *allowed, [&](time_span span) { return span.from <= wanted.from && wanted.to <= span.to; });
}

/// A place for one set. A long road for two sets is two tracks, the back one reached through the front one.
struct track {
  std::string name;
  bool entry = false;  ///< sets come in from the line here
  bool exit = false;   ///< sets go out to the line here
  hours open;

  friend bool operator==(const track&, const track&) = default;
};

/// One way of shunting, in one direction.
struct route {
  track_id from;
  track_id to;
  std::vector<junction_id> junctions;  ///< held alone while the shunt lasts
  std::vector<track_id> through;       ///< run through, so empty from the shunt's start to its end
  std::optional<seconds> time;         ///< the application's default where absent

  friend bool operator==(const route&, const route&) = default;
};

struct layout {
  id_vector<track_id, track> tracks;
  id_vector<junction_id, std::string> junctions;  ///< points, crossings and connecting lines: no set stands on one
  id_vector<route_id, route> routes;              ///< at most one for each ordered pair of tracks

  friend bool operator==(const layout&, const layout&) = default;
};

/// Not valid if there is none of that name. Linear in the tracks.
[[nodiscard]] inline track_id find_track(const layout& yard, std::string_view name) {
  const auto found = std::ranges::find(yard.tracks, name, &track::name);
  return found == yard.tracks.end() ? track_id{} : track_id{found - yard.tracks.begin()};
}

/// Not valid if no route leads straight from one to the other. Linear in the routes.
[[nodiscard]] inline route_id find_route(const layout& yard, track_id from, track_id to) {
  const auto found =
      std::ranges::find_if(yard.routes, [&](const route& way) { return way.from == from && way.to == to; });
  return found == yard.routes.end() ? route_id{} : route_id{found - yard.routes.begin()};
}

/// Adds the route and its reverse.
inline void add_both_ways(layout& yard, route way) {
  yard.routes.add(way);
  std::swap(way.from, way.to);
  yard.routes.add(std::move(way));
}

}  // namespace railopt::yard
