#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "railopt/yard/station/model.hpp"

namespace railopt::yard::station::detail {

/// The turns that touch a span of time, and around them, with their trains fixed, those that they could meet. A search
/// on this costs the same however long the day is.
[[nodiscard]] inline plan excerpt(const plan& work, time_span free, seconds margin) {
  const auto touches = [&](const turn& visit, time_span span) {
    return work.first_of(visit).time() <= span.to && span.from <= work.last_of(visit).time();
  };
  time_span reach = free;
  for (const turn& visit : work.turns) {
    if (!touches(visit, free)) continue;
    reach = {std::min(reach.from, work.first_of(visit).time()), std::max(reach.to, work.last_of(visit).time())};
  }
  reach = {reach.from - margin, reach.to + margin};

  plan part;
  id_vector<movement_id, movement_id> copies(work.movements.size());
  std::vector<bool> taken(work.turns.size());
  const auto copied = [&](movement_id end) { return end.valid() && copies[end].valid(); };
  const auto copy = [&](movement_id end, bool fixed) {
    if (!end.valid()) return end;
    if (!copied(end)) copies[end] = part.movements.add(work.movements[end]);
    if (fixed) part.movements[copies[end]].fixed = true;
    return copies[end];
  };
  // The sets of a split or a coupling come together or not at all.
  for (bool grew = true; grew;) {
    grew = false;
    for (std::size_t number = 0; number < work.turns.size(); ++number) {
      const turn& visit = work.turns[number];
      if (taken[number] || !(touches(visit, reach) || copied(visit.arrival) || copied(visit.departure))) continue;
      const bool fixed = !touches(visit, free);
      part.turns.push_back({copy(visit.arrival, fixed), copy(visit.departure, fixed), visit.shunt});
      taken[number] = grew = true;
    }
  }
  return part;
}

}  // namespace railopt::yard::station::detail
