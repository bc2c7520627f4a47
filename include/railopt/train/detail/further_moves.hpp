#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string_view>

#include "railopt/train/detail/paper_moves.hpp"

// The moves that go beyond the paper.
namespace railopt::train::detail {

/// Takes up to `most` neighbouring trains out, and routes them again with other priorities.
struct reroute_trains {
  static constexpr std::string_view name = "reroute";
  tactics style;
  int most = 4;

  bool apply(schedule& plan, random_source& random, double highest) const {
    const decisions& chosen = plan.chosen();
    const target aim = pick_target(plan, random, style);
    call_id call = pick_culprit(plan, aim.event, random, style);
    if (!call.valid() || !chosen.tracks().holds(call)) return false;
    boost::container::small_vector<course, 8> wishes;
    const bool backwards = random.chance(0.5);
    for (int left = random.chance(0.5) ? 1 : random.between(2, most); left > 0 && call.valid(); --left) {
      const call_id open = first_open_call(chosen, plan.facts().calls[call].train);
      if (!chosen.ends(open)) {
        const call_id latest = std::max(open, chosen.ends(call) ? backward(call) : call);
        const call_id from{open.index() + (random.chance(0.4) ? 0 : random.below(latest.index() - open.index() + 1))};
        const seconds lead = random.chance(0.4) ? seconds{} : plan.facts().rules.headway * random.between(-12, 8) / 2;
        wishes.push_back({.from = from, .choose_track = true, .lead = lead, .keep_holds = random.chance(0.2)});
      }
      if (chosen.ends(call)) call = backward(call);
      call = backwards ? chosen.lanes().previous(call) : chosen.lanes().next(call);
    }
    rework work{plan, random, highest + style.leeway + aim.pending_gain};
    for (const course& wish : wishes) {
      if (!wish.keep_holds) plan.chosen().set_hold(departure_of(wish.from), long_ago);
      work.lift(wish);
    }
    return !wishes.empty() && work.finish();
  }
};

/// Holds a departure, either keeping the trains behind it waiting or letting them by.
[[nodiscard]] inline bool hold_departure(schedule& plan, rework& work, pert_event event, seconds until,
                                         random_source& random) {
  if (plan.facts().past(event) || until <= plan.time(event)) return false;
  plan.chosen().set_hold(event, until);
  if (random.chance(0.6)) work.lift({.from = call_of(event), .choose_track = random.chance(0.5), .keep_holds = true});
  return true;
}

/// The departure that ends it. Not valid if there is no gap.
[[nodiscard]] inline slot_id pick_gap(const score& breaches, random_source& random) {
  const auto gaps = breaches.gaps();
  return gaps.empty() ? slot_id{} : random.pick(gaps);
}

/// Closes a gap in frequency by holding the train before it, and if need be those before that.
struct hold_for_frequency {
  static constexpr std::string_view name = "hold for frequency";
  tactics style;

  bool apply(schedule& plan, random_source& random, double highest) const {
    const score& breaches = plan.breaches();
    slot_id departure = pick_gap(breaches, random);
    if (!departure.valid()) return false;
    const claim& rule = breaches.claims().bands()[breaches.claims().slots()[departure].band];
    rework work{plan, random, highest + style.leeway + rule.weight};
    seconds until = breaches.time_in_band(rule, departure);
    int held_trains = 0;
    for (; held_trains < 6; ++held_trains) {
      departure = breaches.before(departure);
      until -= rule.limit;
      if (until <= breaches.time_in_band(rule, departure)) break;
      if (!departure.valid() ||
          !hold_departure(plan, work, breaches.claims().slots()[departure].event, until, random)) {
        return false;
      }
    }
    return held_trains > 0 && work.finish();
  }
};

/// A breached term of one of two kinds. Null if a few draws find none.
[[nodiscard]] inline const term* pick_breach(const schedule& plan, random_source& random, claim_kind one,
                                             claim_kind other) {
  const auto breached = plan.breaches().breached();
  for (int tries = 0; tries < 12 && !breached.empty(); ++tries) {
    const term& rule = plan.breaches().claims().terms()[random.pick(breached)];
    if (rule.kind == one || rule.kind == other) return &rule;
  }
  return nullptr;
}

struct hold_for_connection {
  static constexpr std::string_view name = "hold for connection";
  tactics style;

  bool apply(schedule& plan, random_source& random, double highest) const {
    const term* rule = pick_breach(plan, random, claim_kind::connection, claim_kind::connection);
    if (rule == nullptr || !plan.chosen().happens(rule->late) || !plan.chosen().happens(rule->early)) return false;
    rework work{plan, random, highest + style.leeway};
    return hold_departure(plan, work, rule->early, plan.time(rule->late) - rule->limit, random) && work.finish();
  }
};

/// Moves a wait that breaches a dwell or running-time claim back along the train's way: all of it to one earlier
/// place, or as much to each as passengers will bear.
struct wait_sooner {
  static constexpr std::string_view name = "wait sooner";
  tactics style;

  bool apply(schedule& plan, random_source& random, double highest) const {
    const model& facts = plan.facts();
    const term* rule = pick_breach(plan, random, claim_kind::run, claim_kind::dwell);
    if (rule == nullptr || facts.past(rule->early)) return false;
    pert_event event = rule->early;
    seconds until = plan.time(rule->late) - rule->limit;
    const bool spread = random.chance(0.6);
    for (int steps = random.chance(0.3) ? 40 : random.between(0, 8); steps > 0; --steps) {
      const pert_event earlier{event.index() - 1};
      if (event == departure_of(plan.chosen().extent_of(facts.train_of(event)).first) || facts.past(earlier)) break;
      const seconds needed =
          until - (spread ? longest_step(plan, event) : facts.planned(event) - facts.planned(earlier));
      if (needed <= plan.time(earlier)) break;
      if (spread) plan.chosen().set_hold(event, until);
      event = earlier;
      until = needed;
    }
    plan.chosen().set_hold(event, until);
    return plan.settle(highest + style.leeway);
  }

 private:
  /// The longest that the stop or run before an event can take and breach nothing.
  [[nodiscard]] static seconds longest_step(const schedule& plan, pert_event event) {
    seconds longest = never;
    for (const term_id number : plan.breaches().claims().terms_of(event)) {
      const term& rule = plan.breaches().claims().terms()[number];
      if (rule.late == event && (rule.kind == claim_kind::run || rule.kind == claim_kind::dwell)) {
        longest = std::min(longest, rule.limit);
      }
    }
    return longest;
  }
};

/// Stops a passing train within a gap in frequency.
struct add_stop {
  static constexpr std::string_view name = "extra stop";
  tactics style;

  bool apply(schedule& plan, random_source& random, double highest) const {
    const score& breaches = plan.breaches();
    const slot_id end = pick_gap(breaches, random);
    if (!end.valid()) return false;
    const slot_id start = breaches.before(end);
    const auto& slots = breaches.claims().slots();
    const pert_event known = start.valid() ? slots[start].event : slots[end].event;
    if (!known.valid()) return false;
    const claim& rule = breaches.claims().bands()[slots[end].band];
    call_id found;
    std::size_t seen = 0;
    const queues<lane_id, call_id>& lanes = plan.chosen().lanes();
    for (call_id call = call_of(known); call.valid(); call = start.valid() ? lanes.next(call) : lanes.previous(call)) {
      const seconds time = plan.time(departure_of(call));
      if (start.valid() ? time > breaches.time_in_band(rule, end) : time < rule.from) break;
      if (plan.facts().calls[call].lost_stopping && !plan.chosen().extra_stop_at(call) && random.below(++seen) == 0)
        found = call;
    }
    if (!found.valid()) return false;
    plan.chosen().set_extra_stop(found, true);
    return plan.settle(highest + style.leeway + rule.weight);
  }
};

/// Runs one of the extra trains that the problem offers, or withdraws it.
struct add_train {
  static constexpr std::string_view name = "extra train";
  tactics style;
  std::size_t planned_trains = 0;

  bool apply(schedule& plan, random_source& random, double /*highest*/) const {
    const train_id number{planned_trains + random.below(plan.facts().trains.size() - planned_trains)};
    return recut(plan, {number, &random.pick(plan.facts().trains[number].extents)}, random, style,
                 schedule::no_ceiling);
  }
};

/// Goes back to the plan in one respect.
[[nodiscard]] inline bool take_back(schedule& plan, pert_event event, deviation kind, random_source& random,
                                    double ceiling) {
  decisions& chosen = plan.chosen();
  const model& facts = plan.facts();
  const call_id call = call_of(event);
  const train_id number = facts.calls[call].train;
  const train_facts& train = facts.trains[number];
  rework work{plan, random, ceiling};
  if (kind == other_extent) return recut(plan, {number, &train.extents.front()}, random, {}, ceiling);
  if (kind == other_order) return let_ahead(plan, work, call, chosen.lanes().previous(call), random);
  if (kind == added_stop) chosen.set_extra_stop(call, false);
  if (kind == held) {
    const pert_event last = random.chance(0.5) ? event : arrival_of(chosen.extent_of(number).last);
    for (std::size_t each = event.index(); each <= last.index(); ++each) chosen.set_hold(pert_event{each}, long_ago);
  }
  if (kind == other_track) {
    work.reroute(
        {.from = call, .choose_track = true, .track = facts.calls[call].track, .rejoin = true, .keep_holds = true});
  }
  if (kind == other_set || kind == through_depot) {
    supply_id found;
    std::size_t seen = 0;
    const bool planned_only = random.chance(0.6);
    const seconds leaves = plan.time(event);
    for_each_set(plan, number, [&](supply_id supply, seconds ready) {
      const bool near = ready <= leaves && (ready > leaves - stock_horizon / 4 || !chosen.user(supply).valid());
      if ((planned_only ? supply == train.supply : near) && random.below(++seen) == 0) found = supply;
    });
    if (!found.valid()) return false;
    if (found != chosen.supply(number)) {
      work.exchange_sets(number, found);
    } else if (const call_id in = chosen.feeder(number); in.valid() && !facts.begun(in) && random.chance(0.6)) {
      work.reroute({.from = in, .choose_track = true, .avoid = chosen.tracks().queue_of(in), .keep_holds = true});
    } else {
      work.routing().join_set(number);
    }
  }
  return work.finish();
}

struct undo_change {
  static constexpr std::string_view name = "take back";
  tactics style;

  bool apply(schedule& plan, random_source& random, double highest) const {
    const auto changed = plan.changed_events();
    if (changed.empty()) return false;
    const pert_event event = random.pick(changed);
    std::uint32_t kinds = plan.deviations(event);
    for (std::size_t skip = random.below(static_cast<std::size_t>(std::popcount(kinds))); skip > 0; --skip)
      kinds &= kinds - 1;
    return take_back(plan, event, static_cast<deviation>(1U << std::countr_zero(kinds)), random,
                     highest + style.leeway);
  }
};

}  // namespace railopt::train::detail
