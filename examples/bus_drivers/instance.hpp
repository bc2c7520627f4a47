// Bus driver scheduling under Austria's collective agreement, after Kletzander, Musliu and Mannelli Mazzoli.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace bus_drivers {

// All times are in minutes.
inline constexpr int longest_span = 840;
inline constexpr int most_driving = 540;
inline constexpr int longest_stint = 240;  ///< of driving without a break
inline constexpr int most_work = 600;
inline constexpr int least_paid = 390;
inline constexpr int most_unpaid = 90;
inline constexpr int unpaid_margin = 120;  ///< a rest is paid so near to either end of the shift
inline constexpr int shortest_rest = 15;
inline constexpr int shortest_split = 180;
inline constexpr int change_cost = 30;
inline constexpr int split_cost = 180;

struct leg {
  std::uint32_t number = 0;  ///< in the file
  int vehicle = 0;
  int start = 0;
  int end = 0;  ///< later than the start
  std::size_t from = 0;
  std::size_t to = 0;
  int sign_on = 0;  ///< the work before it, if it is a shift's first
  int sign_off = 0;
};

/// What lies between two legs of a shift.
struct connection {
  int gap = 0;
  int free = 0;  ///< the gap, less any ride to another place
  int cost = 0;  ///< for the ride, a change of vehicle and a split
  bool possible = false;

  [[nodiscard]] bool is_split() const { return free >= shortest_split; }
  [[nodiscard]] bool is_rest() const { return free >= shortest_rest && !is_split(); }
};

struct instance {
  std::vector<leg> legs;                    ///< by start
  std::vector<std::vector<int>> distances;  ///< from a place to itself, the time to change vehicles

  [[nodiscard]] connection between(const leg& first, const leg& second) const {
    const bool moves = first.to != second.from;
    const bool changes = first.vehicle != second.vehicle;
    const int way = moves || changes ? distances[first.to][second.from] : 0;
    const int gap = second.start - first.end;
    const int ride = moves ? way : 0;
    const int cost = ride + (changes ? change_cost : 0) + (gap - ride >= shortest_split ? split_cost : 0);
    return {gap, gap - ride, cost, gap >= way};
  }
};

}  // namespace bus_drivers
