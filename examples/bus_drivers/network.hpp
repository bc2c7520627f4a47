// The ways from one leg to the next. Most are waits at a place, so that their number is linear in the legs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "instance.hpp"

namespace bus_drivers {

inline constexpr std::uint32_t no_leg = ~std::uint32_t{0};

/// A connection that keeps the vehicle, or is too short for a rest.
struct direct_arc {
  std::uint32_t next = 0;
  connection link;
};

/// Going to a place, or staying at it, to take over another vehicle after a rest or a split.
struct transfer {
  int ride = 0;
  std::uint32_t after_rest = no_leg;  ///< the first leg from there that allows it
  std::uint32_t after_split = no_leg;
};

struct network_leg : leg {
  std::uint32_t row = 0;         ///< its place in the instance
  std::uint32_t later = no_leg;  ///< the next leg from the same place
  std::vector<direct_arc> direct;
  std::vector<transfer> transfers;
};

/// Of some of the instance's legs, which are given in rising order.
[[nodiscard]] inline std::vector<network_leg> network_of(const instance& given,
                                                         const std::vector<std::uint32_t>& rows) {
  std::vector<network_leg> legs;
  std::vector<std::vector<std::uint32_t>> departures(given.distances.size());
  for (const std::uint32_t row : rows) {
    std::vector<std::uint32_t>& here = departures[given.legs[row].from];
    if (!here.empty()) legs[here.back()].later = static_cast<std::uint32_t>(legs.size());
    here.push_back(static_cast<std::uint32_t>(legs.size()));
    legs.push_back({given.legs[row], row});
  }
  for (std::uint32_t at = 0; at < legs.size(); ++at) {
    network_leg& first = legs[at];
    const int latest = first.start + longest_span;
    for (std::uint32_t next = at + 1; next < legs.size() && legs[next].start < latest; ++next) {
      const connection link = given.between(first, legs[next]);
      if (link.possible && (link.free < shortest_rest || first.vehicle == legs[next].vehicle)) {
        first.direct.push_back({next, link});
      }
    }
    for (std::size_t place = 0; place < departures.size(); ++place) {
      const int way = given.distances[first.to][place];
      const int ride = place == first.to ? 0 : way;
      const auto first_after = [&](int free) {
        const auto found = std::ranges::lower_bound(departures[place], first.end + std::max(ride + free, way), {},
                                                    [&](std::uint32_t next) { return legs[next].start; });
        return found != departures[place].end() && legs[*found].start < latest ? *found : no_leg;
      };
      const transfer onward{ride, first_after(shortest_rest), first_after(shortest_split)};
      if (onward.after_rest != no_leg) first.transfers.push_back(onward);
    }
  }
  return legs;
}

}  // namespace bus_drivers
