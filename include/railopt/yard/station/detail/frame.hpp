#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "railopt/pert/ids.hpp"
#include "railopt/yard/station/detail/places.hpp"

namespace railopt::yard::station::detail {

/// A turn, or a time for which a track is closed. Turns come first, in the plan's order.
using job_id = id<struct job_tag>;

/// What a search may change.
enum class freedom { shunts, shunts_and_trains };

struct job_frame {
  turn was;
  track_id closed;  ///< valid for a closure
  pert_event out;   ///< or a closure's start
  pert_event back;  ///< or its end
  time_span reach;  ///< holds whatever the job may come to hold
  std::vector<job_id> neighbours;
};

struct event_frame {
  seconds release{};
  seconds deadline{};
  std::vector<job_id> jobs;
};

/// What stays the same throughout a search. The first events are the movements, in the plan's order.
class frame {
 public:
  frame(const place_table& table, const plan& start, freedom scope)
      : places{table}, rules{table.station().rules}, reference{start}, allowed{scope}, twin(start.movements.size()) {
    for (const movement& move : start.movements) {
      const seconds latest = movable(move) ? std::max(move.time(), move.planned + rules.max_delay) : move.time();
      events.add({move.time(), latest});
    }
    for (const route_id way : table.station().layout.routes.ids()) {
      margin_ = std::max(margin_, table.station().time_of(way));
    }
    margin_ += std::max({rules.after_arrival, rules.before_departure}) + std::max(rules.track_gap, rules.route_gap);
    for (const turn& visit : start.turns) add_turn(visit);
    for (const track_id track : table.station().layout.tracks.ids()) add_closures(track);
    link_neighbours();
  }

  [[nodiscard]] static pert_event event_of(movement_id move) { return pert_event{move.index()}; }
  [[nodiscard]] bool is_movement(pert_event event) const { return event.index() < reference.movements.size(); }
  [[nodiscard]] bool movable(const movement& move) const {
    return allowed == freedom::shunts_and_trains && !move.fixed;
  }
  [[nodiscard]] bool shuntable(job_id job) const {
    return jobs[job].was.has_both_ends() && twin[jobs[job].was.arrival] != jobs[job].was.departure;
  }
  [[nodiscard]] bool shared(movement_id move) const { return events[event_of(move)].jobs.size() > 1; }

  const place_table& places;
  const working_rules& rules;
  const plan& reference;
  freedom allowed;
  id_vector<movement_id, movement_id> twin;  ///< the other movement of a train that runs through
  id_vector<pert_event, event_frame> events;
  id_vector<job_id, job_frame> jobs;

 private:
  void add_turn(const turn& visit) {
    const job_id job{jobs.size()};
    for (const movement_id end : {visit.arrival, visit.departure}) {
      if (end.valid()) events[event_of(end)].jobs.push_back(job);
    }
    if (reference.runs_through(visit)) {
      twin[visit.arrival] = visit.departure;
      twin[visit.departure] = visit.arrival;
    }
    const seconds from = events[event_of(visit.arrival.valid() ? visit.arrival : visit.departure)].release;
    const seconds to = events[event_of(visit.departure.valid() ? visit.departure : visit.arrival)].deadline;
    jobs.add({.was = visit,
              .out = events.add({from, std::max(from, to), {job}}),
              .back = events.add({from, std::max(from, to), {job}}),
              .reach = {from - margin_, to + margin_}});
  }

  /// The times between its opening hours. Where two of those overlap the closure ends before it starts, and so only
  /// stops a hold that neither covers.
  void add_closures(track_id track) {
    const hours& open = places.station().layout.tracks[track].open;
    if (!open) return;
    std::vector<time_span> spans = *open;
    std::ranges::sort(spans, {}, &time_span::from);
    const seconds far = rail::one_day * 100;
    spans.push_back({far, far});
    seconds from = -far;
    for (const time_span span : spans) {
      if (span.to <= from) continue;
      const job_id job{jobs.size()};
      jobs.add({.closed = track,
                .out = events.add({from, from, {job}}),
                .back = events.add({span.from, span.from, {job}}),
                .reach = {std::min(from, span.from), std::max(from, span.from)}});
      from = span.to;
    }
  }

  void link_neighbours() {
    std::vector<job_id> order(jobs.size());
    std::ranges::copy(jobs.ids(), order.begin());
    std::ranges::stable_sort(order, {}, [&](job_id job) { return jobs[job].reach.from; });
    for (auto a = order.begin(); a != order.end(); ++a) {
      for (auto b = a + 1; b != order.end() && jobs[*b].reach.from <= jobs[*a].reach.to; ++b) {
        if (jobs[*a].closed.valid() && jobs[*b].closed.valid()) continue;
        jobs[*a].neighbours.push_back(*b);
        jobs[*b].neighbours.push_back(*a);
      }
    }
  }

  seconds margin_{};
};

}  // namespace railopt::yard::station::detail
