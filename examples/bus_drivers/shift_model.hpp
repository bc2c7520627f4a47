// The shifts of one band of sign-on times, as paths for the labeling.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "completion_bound.hpp"
#include "railopt/labeling/implicit_sweep.hpp"

namespace bus_drivers {

/// Vertex 0 is the source, then come the legs that the band can reach, and then the sink.
struct shift_model {
  using state = shift;
  const instance* given;
  std::span<const network_leg> legs;
  std::span<const double> duals;
  const completion_bound* to_go;
  int opening = 0;
  double limit = 0;  ///< no shift is offered that must cost as much
  double slack = 0;  ///< nor a connection that promises so much less than a label's best

  [[nodiscard]] std::size_t vertex_count() const { return vertex_of(to_go->last()) + 1; }
  [[nodiscard]] const network_leg& leg_at(std::size_t vertex) const { return legs[leg_of(vertex)]; }

  template <railopt::successor_offer Offer>
  void successors(const shift& now, std::size_t vertex, Offer&& offer) const {
    if (vertex == 0) return first_legs(offer);
    const network_leg& last = leg_at(vertex);
    const double worst = std::min(limit, to_go->after(now, leg_of(vertex), 0, 0) + slack);
    const int paid_part = std::max(now.on + unpaid_margin - last.end, 0);  // of a rest that begins here
    const auto rest_of = [&](int free) { return free - paid_part >= shortest_rest ? free - paid_part : 0; };
    const auto board = [&](std::uint32_t next, int cost, int rest, int split) {
      const double estimate = to_go->after(now, next, rest, split) + cost - duals[legs[next].row];
      if (estimate < worst) offer(vertex_of(next), estimate);
    };
    const int off = last.end + last.sign_off;
    offer(vertex_count() - 1, now.cost + off + 2 * std::max(now.least_work(), least_paid));
    for (const auto& [next, link] : last.direct) {
      if (next >= to_go->last()) break;
      board(next, link.cost, link.is_rest() ? rest_of(link.free) : 0, link.is_split() ? link.free : 0);
    }
    for (const transfer& way : last.transfers) {
      for (std::uint32_t next = way.after_rest; next < std::min(way.after_split, to_go->last());
           next = legs[next].later) {
        const int free = legs[next].start - last.end - way.ride;
        // A rest that is yet too short to count may come to.
        const int begun = std::max(free - paid_part, 0);
        if (to_go->resting(now, next, begun) + way.ride >= worst) break;
        if (legs[next].vehicle != last.vehicle) board(next, way.ride + change_cost, rest_of(free), 0);
      }
      for (std::uint32_t next = way.after_split; next < to_go->last(); next = legs[next].later) {
        const int free = legs[next].start - last.end - way.ride;
        if (to_go->off_duty(now, next, free) + way.ride >= worst) break;
        if (legs[next].vehicle != last.vehicle) board(next, way.ride + change_cost + split_cost, 0, free);
      }
    }
  }

  [[nodiscard]] std::optional<shift> extend(const shift& now, std::size_t from, std::size_t to) const {
    if (to == vertex_count() - 1) return now.finished(leg_at(from));
    const network_leg& next = leg_at(to);
    std::optional<shift> then =
        from == 0 ? shift::begun_with(next) : now.followed_by(given->between(leg_at(from), next), next);
    if (then) then->cost -= duals[next.row];
    return then;
  }

  [[nodiscard]] static auto usage(const shift& now) { return now.usage(); }
  [[nodiscard]] static bool dominates(const shift& a, const shift& b) { return a.breaks_as_good_as(b); }

 private:
  [[nodiscard]] std::uint32_t leg_of(std::size_t vertex) const {
    return to_go->first() + static_cast<std::uint32_t>(vertex) - 1;
  }
  [[nodiscard]] std::size_t vertex_of(std::uint32_t at) const { return at - to_go->first() + 1; }

  template <railopt::successor_offer Offer>
  void first_legs(Offer& offer) const {
    for (std::uint32_t at = to_go->first(); at < to_go->last(); ++at) {
      const int on = legs[at].start - legs[at].sign_on;
      if (on < opening || on >= opening + band_width) continue;
      offer(vertex_of(at), to_go->after({.cost = -on - duals[legs[at].row], .on = on}, at, 0, 0));
    }
  }
};

}  // namespace bus_drivers
