#pragma once

#include <cstddef>
#include <string_view>

#include "railopt/train/detail/aim.hpp"
#include "railopt/train/detail/rework.hpp"

// The moves of Tomii et al. Each removes one arc from the critical path of a breached claim.
namespace railopt::train::detail {

/// Lets one train into a section before another. Where they share a track, that needs another track for one of them,
/// or the same at the station before.
[[nodiscard]] inline bool let_ahead(schedule& plan, rework& work, call_id second, call_id first,
                                    random_source& random) {
  const decisions& chosen = plan.chosen();
  const model& facts = plan.facts();
  course wish{.rejoin = true, .keep_holds = random.chance(0.5)};
  for (;; first = backward(first), second = backward(second)) {
    if (facts.past(departure_of(first))) return false;
    const track_id shared = chosen.tracks().queue_of(first);
    if (shared != chosen.tracks().queue_of(second)) break;
    const bool came_together = !chosen.starts(first) && !chosen.starts(second) &&
                               facts.calls[backward(first)].station == facts.calls[backward(second)].station;
    const bool move_first = random.chance(0.5);
    const track_id other = pick_other_track(chosen, move_first ? first : second, random);
    if (other.valid() && (!came_together || random.chance(0.8))) {
      if (move_first) work.reroute({.from = first, .choose_track = true, .track = other, .rejoin = true});
      if (move_first && !work.retime()) return false;
      wish.choose_track = !move_first;
      wish.avoid = move_first ? other : shared;
      break;
    }
    if (!came_together) return false;
  }
  if (random.chance(0.25) && !wish.choose_track) {
    work.lift({.from = first, .leave_like = plan.time(departure_of(second))});
  } else {
    wish.from = second;
    wish.leave_like = plan.time(departure_of(first)) - seconds{1};
    work.reroute(wish);
  }
  return work.finish();
}

struct swap_departures {
  static constexpr std::string_view name = "departure order";
  tactics style;

  bool apply(schedule& plan, random_source& random, double highest) const {
    const event_network& network = plan.network();
    const auto [arc, ceiling] = pick_obstacle(plan, random, style, highest, [&](pert_arc each) {
      const arc_kind kind = network.payload(each);
      return (kind == arc_kind::departure_order || kind == arc_kind::capacity || kind == arc_kind::crossing) &&
             !plan.facts().past(network.from(each));
    });
    if (!arc.valid()) return false;
    rework work{plan, random, ceiling};
    const pert_event from = network.from(arc);
    if (network.payload(arc) == arc_kind::crossing) {
      work.routing().cross(network.to(arc), plan.time(from) - seconds{1});
      return work.finish();
    }
    const call_id first = is_departure(from) ? call_of(from) : backward(call_of(from));
    return let_ahead(plan, work, call_of(network.to(arc)), first, random);
  }
};

/// Swaps two arrivals by swapping the departures at the station before.
struct swap_arrivals {
  static constexpr std::string_view name = "arrival order";
  tactics style;

  bool apply(schedule& plan, random_source& random, double highest) const {
    const event_network& network = plan.network();
    const auto [arc, ceiling] = pick_obstacle(plan, random, style, highest, [&](pert_arc each) {
      const arc_kind kind = network.payload(each);
      if (kind != arc_kind::arrival_order && (kind != arc_kind::same_track || style.as_in_paper)) return false;
      const call_id first = call_of(network.from(each));
      const call_id second = call_of(network.to(each));
      return !plan.chosen().starts(first) && !plan.chosen().starts(second) &&
             plan.facts().calls[backward(first)].lane == plan.facts().calls[backward(second)].lane;
    });
    if (!arc.valid()) return false;
    rework work{plan, random, ceiling};
    return let_ahead(plan, work, backward(call_of(network.to(arc))), backward(call_of(network.from(arc))), random);
  }
};

struct change_track {
  static constexpr std::string_view name = "track";
  tactics style;

  bool apply(schedule& plan, random_source& random, double highest) const {
    const event_network& network = plan.network();
    const auto has_choice = [&](pert_event event) {
      return pick_other_track(plan.chosen(), call_of(event), random).valid();
    };
    const auto [arc, ceiling] = pick_obstacle(plan, random, style, highest, [&](pert_arc each) {
      return (network.payload(each) == arc_kind::same_track || network.payload(each) == arc_kind::crossing) &&
             has_choice(network.to(each));
    });
    if (!arc.valid()) return false;
    call_id call = call_of(random.chance(0.5) && has_choice(network.from(arc)) ? network.from(arc) : network.to(arc));
    const track_id track = pick_other_track(plan.chosen(), call, random);
    // A set that turns keeps its track, so the change begins with its arrival.
    if (plan.chosen().turns_at(call)) {
      const call_id in = plan.chosen().tracks().previous(call);
      if (plan.facts().may_use(in, track) && (style.as_in_paper || random.chance(0.7))) call = in;
    }
    rework work{plan, random, ceiling};
    work.reroute({.from = call, .choose_track = true, .track = track, .rejoin = true, .keep_holds = true});
    return work.finish();
  }
};

[[nodiscard]] inline train_id pick_train_waiting_for_set(const schedule& plan, pert_event event, random_source& random,
                                                         const tactics& style) {
  const pert_arc arc = pick_critical_arc(plan, event, random, style,
                                         [&](pert_arc each) { return plan.network().payload(each) == arc_kind::turn; });
  return arc.valid() ? plan.facts().train_of(plan.network().to(arc)) : train_id{};
}

/// Gives a train a set that is there sooner: another train's, or a spare.
struct change_stock {
  static constexpr std::string_view name = "stock";
  tactics style;

  bool apply(schedule& plan, random_source& random, double highest) const {
    const target aim = pick_target(plan, random, style);
    const train_id number = pick_train_waiting_for_set(plan, aim.event, random, style);
    if (!number.valid()) return false;
    const seconds leaves = plan.time(departure_of(plan.chosen().extent_of(number).first));
    supply_id found;
    std::size_t seen = 0;
    for_each_set(plan, number, [&](supply_id supply, seconds ready) {
      const train_id user = plan.chosen().user(supply);
      if (ready >= leaves) return;
      if (user.valid() && plan.time(departure_of(plan.chosen().extent_of(user).first)) < leaves - stock_horizon / 8)
        return;
      if (random.below(++seen) == 0) found = supply;
    });
    if (!found.valid()) return false;
    rework work{plan, random, highest + style.leeway + aim.pending_gain};
    work.exchange_sets(number, found);
    return work.finish();
  }
};

[[nodiscard]] inline bool same_extent(const extent& a, const extent& b) {
  return a.first == b.first && a.last == b.last;
}

[[nodiscard]] inline bool within(const extent& inner, const extent& outer) {
  return !inner.runs() || (outer.runs() && outer.first <= inner.first && inner.last <= outer.last);
}

/// Changes a train's extent, as a rule together with another's, so that sets stay where they are needed.
[[nodiscard]] inline bool recut(schedule& plan, cut change, random_source& random, const tactics& style,
                                double ceiling) {
  if (same_extent(*change.part, plan.chosen().extent_of(change.train))) return false;
  const std::optional<cut> other = random.chance(0.85) ? counterweight(plan, change, random) : std::nullopt;
  const auto restores = [&](cut each) { return !within(*each.part, plan.chosen().extent_of(each.train)); };
  if (style.as_in_paper && (restores(change) || (other && restores(*other)))) return false;
  rework work{plan, random, ceiling};
  work.apply(change);
  if (other) work.apply(*other);
  return work.finish();
}

/// Cancels a train, or turns it short. Beyond the paper, it also brings back what was cancelled.
struct cancel {
  static constexpr std::string_view name = "cancellation";
  tactics style;

  bool apply(schedule& plan, random_source& random, double highest) const {
    const target aim = pick_target(plan, random, style);
    train_id number;
    if (style.as_in_paper) {
      number = pick_train_waiting_for_set(plan, aim.event, random, style);
    } else if (const call_id call = pick_culprit(plan, aim.event, random, style); call.valid()) {
      number = plan.facts().calls[call].train;
    }
    if (!number.valid()) return false;
    const cut change{number, &random.pick(plan.facts().trains[number].extents)};
    return recut(plan, change, random, style, highest + style.leeway + aim.pending_gain);
  }
};

}  // namespace railopt::train::detail
