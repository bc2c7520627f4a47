#pragma once

#include <concepts>
#include <cstddef>
#include <ranges>
#include <string_view>
#include <tuple>

#include "railopt/anneal/move.hpp"
#include "railopt/yard/station/detail/schedule.hpp"

namespace railopt::yard::station::detail {

/// One of the ids that pass, each as likely as the others. Not valid if none does.
template <std::ranges::input_range Range, std::predicate<std::ranges::range_value_t<Range>> Test>
[[nodiscard]] std::ranges::range_value_t<Range> pick_if(const Range& range, random_source& random, Test passes) {
  std::ranges::range_value_t<Range> picked;
  std::size_t seen = 0;
  for (const auto one : range) {
    if (passes(one) && random.below(++seen) == 0) picked = one;
  }
  return picked;
}

/// A siding with routes from the one track and to the other.
[[nodiscard]] inline track_id pick_siding(const place_table& places, track_id from, track_id to,
                                          random_source& random) {
  return pick_if(places.sidings(), random, [&](track_id siding) {
    return places.route_between(from, siding).valid() && places.route_between(siding, to).valid();
  });
}

[[nodiscard]] inline track_id pick_siding(schedule& state, job_id job, random_source& random) {
  if (!state.fixed().shuntable(job)) return {};
  const turn& visit = state.fixed().jobs[job].was;
  return pick_siding(state.fixed().places, state.jobs().track(visit.arrival), state.jobs().track(visit.departure),
                     random);
}

[[nodiscard]] inline job_id pick_shunted_neighbour(schedule& state, job_id job, random_source& random) {
  return pick_if(state.fixed().jobs[job].neighbours, random,
                 [&](job_id other) { return state.jobs()[other].siding.valid(); });
}

/// Adds a shunt or gives it another siding. Now and then a shunt nearby takes the siding that it leaves.
struct choose_siding {
  static constexpr std::string_view name = "choose siding";

  static bool apply(schedule& state, random_source& random) {
    const job_id job = state.suspect(random);
    if (!job.valid()) return false;
    const track_id siding = pick_siding(state, job, random);
    if (!siding.valid()) return false;
    const track_id left = state.jobs()[job].siding;
    if (const job_id other = pick_shunted_neighbour(state, job, random); other.valid() && random.chance(0.4)) {
      state.jobs().lay_out(other, left.valid() ? left : pick_siding(state, other, random), random.chance(0.3));
    }
    state.jobs().lay_out(job, siding, random.chance(0.3));
    state.settle(random);
    return true;
  }
};

struct drop_shunt {
  static constexpr std::string_view name = "drop shunt";

  static bool apply(schedule& state, random_source& random) {
    const job_id job = state.suspect(random);
    if (!job.valid() || !state.jobs()[job].siding.valid()) return false;
    const turn& visit = state.fixed().jobs[job].was;
    if (state.jobs().track(visit.arrival) != state.jobs().track(visit.departure)) return false;
    state.jobs().lay_out(job, {}, false);
    state.settle(random);
    return true;
  }
};

/// Frees a job and up to three shunts near it from their orders, which are then chosen afresh.
struct reorder {
  static constexpr std::string_view name = "reorder";

  static bool apply(schedule& state, random_source& random) {
    const job_id job = state.suspect(random);
    if (!job.valid()) return false;
    for (std::size_t count = random.below(4); count > 0; --count) {
      const job_id other = pick_shunted_neighbour(state, job, random);
      if (!other.valid()) break;
      const track_id siding = random.chance(0.25) ? pick_siding(state, other, random) : state.jobs()[other].siding;
      state.jobs().lay_out(other, siding, false);
    }
    state.jobs().lay_out(job, state.jobs()[job].siding, false);
    state.settle(random, 0.25);
    return true;
  }
};

/// Moves a turn's arrival, its departure or both to another platform, with a shunt if it then needs one.
struct change_platform_move {
  static constexpr std::string_view name = "change platform";

  static bool apply(schedule& state, random_source& random) {
    const job_id job = state.suspect(random);
    if (!job.valid() || !move_somewhere(state, job, random)) return false;
    state.settle(random);
    return true;
  }

 private:
  static bool move_somewhere(schedule& state, job_id job, random_source& random) {
    const frame& fixed = state.fixed();
    const turn& visit = fixed.jobs[job].was;
    const bool whole = !fixed.shuntable(job) || random.chance(0.6);
    const bool arrival = whole || random.chance(0.5);
    const movement_id first = arrival ? visit.arrival : movement_id{};
    const movement_id last = whole || !arrival ? visit.departure : movement_id{};
    const auto may_go = [&](movement_id end, track_id track) {
      if (!end.valid() || state.jobs().track(end) == track) return true;
      const movement& move = fixed.reference.movements[end];
      return fixed.movable(move) && fixed.places.suits(move, track);
    };
    const auto goes = [&](movement_id end, track_id track) { return end.valid() && state.jobs().track(end) != track; };
    const track_id track = pick_if(fixed.places.station().layout.tracks.ids(), random, [&](track_id to) {
      return (goes(first, to) || goes(last, to)) && may_go(first, to) && may_go(last, to);
    });
    if (!track.valid()) return false;

    for (const movement_id end : {first, last}) {
      if (end.valid()) state.jobs().set_track(end, track);
    }
    const bool parted =
        visit.has_both_ends() && state.jobs().track(visit.arrival) != state.jobs().track(visit.departure);
    const bool shunted = parted || (state.jobs()[job].siding.valid() && random.chance(0.5));
    state.jobs().lay_out(job, shunted ? pick_siding(state, job, random) : track_id{}, random.chance(0.5));
    return true;
  }
};

/// Puts one or two jobs back as they are in the reference plan.
struct restore {
  static constexpr std::string_view name = "restore";

  static bool apply(schedule& state, random_source& random) {
    for (std::size_t count = 1 + random.below(2); count > 0; --count) {
      const job_id job = state.changed_job(random);
      if (!job.valid()) return false;
      const turn& was = state.fixed().jobs[job].was;
      const auto& movements = state.fixed().reference.movements;
      for (const movement_id end : {was.arrival, was.departure}) {
        if (end.valid()) state.jobs().set_track(end, movements[end].track);
      }
      const bool parted = was.has_both_ends() && movements[was.arrival].track != movements[was.departure].track;
      const track_id own = parted ? state.jobs()[job].siding : track_id{};
      state.jobs().lay_out(job, was.shunt ? was.shunt->siding : own, true);
    }
    state.settle(random);
    return true;
  }
};

[[nodiscard]] inline auto moves_for(freedom allowed) {
  return std::tuple{staged<choose_siding>{.weight = 3}, staged<drop_shunt>{.weight = 0.5}, staged<reorder>{.weight = 2},
                    staged<change_platform_move>{.weight = allowed == freedom::shunts ? 0.0 : 8.0},
                    staged<restore>{.weight = 2}};
}

}  // namespace railopt::yard::station::detail
