#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string_view>
#include <vector>

#include "railopt/core/random.hpp"
#include "railopt/pert/critical_path.hpp"
#include "railopt/train/displib/detail/router.hpp"

namespace railopt::train::displib::detail {

/// A schedule as the annealer sees it, with the step that every move is made of: take some trains out from a moment
/// on, and route them again one after another.
class dispatcher {
 public:
  dispatcher(const instance& given, const timed_routes& start) : plan_{given} { plan_.load(start); }

  [[nodiscard]] double cost() const { return static_cast<double>(plan_.total()); }
  void commit() { plan_.commit(); }
  void undo() { plan_.undo(); }
  [[nodiscard]] timed_routes snapshot() const { return plan_.snapshot(); }
  [[nodiscard]] const schedule& plan() const { return plan_; }

  bool replan(std::span<const train_id> trains, ticks focus, random_source& random, double highest) {
    const ticks from = random.chance(0.15) ? -1 : focus - margin(random);
    for (const train_id train : trains) cut(train, from);
    plan_.settle();
    const bool selfish = random.chance(0.3);
    for (const train_id train : trains) {
      manners style = draw_manners(random);
      if (random.chance(0.1)) style.harm *= (float)std::exp(4 * random.uniform());
      if (selfish && train == trains.front()) style.harm *= (float)0.3, style.nuisance *= (float)0.3;
      if (!route(train, style, random, highest, 2)) return false;
    }
    return repair(from, random, highest);
  }

  bool give_way(train_id blocker, ticks focus, random_source& random, double highest) {
    const ticks from = random.chance(0.5) ? -1 : focus - margin(random);
    cut(blocker, from);
    plan_.settle();
    victims_.clear();
    for (const train_id train : plan_.touched()) {
      if (train != blocker && plan_.price(train) < plan_.committed_price(train)) victims_.push_back(train);
    }
    random.shuffle(victims_);
    victims_.resize(std::min<std::size_t>(victims_.size(), std::exp(3 * random.uniform())));
    for (const train_id train : victims_) cut(train, from);
    plan_.settle();
    for (const train_id train : victims_)
      if (!route(train, draw_manners(random), random, highest, 2)) return false;
    manners style = draw_manners(random);
    style.harm *= (float)std::exp(2 * random.uniform());
    if (!route(blocker, style, random, highest, 2)) return false;
    return repair(from, random, highest);
  }
  std::vector<train_id> victims_;

  bool repair(ticks from, random_source& random, double highest) {
    repaired_.clear();
    for (int left = (int)4; left > 0 && cost() > highest; --left) {
      const train_id victim = worst_hit();
      if (!victim.valid()) break;
      repaired_.push_back(victim);
      cut(victim, from);
      plan_.settle();
      if (!route(victim, draw_manners(random), random, highest, 1)) return false;
    }
    return true;
  }

 private:
  ticks margin(random_source& random) const {
    return static_cast<ticks>(static_cast<double>(plan_.data().headway) * 2 * std::exp(2.5 * random.uniform()));
  }

  manners draw_manners(random_source& random) const {
    const double unit = plan_.data().second_cost;
    return {.harm = static_cast<float>(0.7 * std::exp(1.2 * random.uniform())),
            .nuisance = static_cast<float>(unit * 0.5 * random.uniform() * random.uniform()),
            .reach = static_cast<ticks>(6) * plan_.data().headway};
  }

  void cut(train_id train, ticks from) {
    std::size_t keep = plan_.length(train) - 1;
    while (keep > 0 && plan_.time(plan_.event_of(train, keep - 1)) > from) --keep;
    if (keep == 0 && stands_at_entry(plan_.data().trains[train])) keep = 1;
    plan_.cut(train, keep);
  }

  bool route(train_id train, manners style, random_source& random, double highest, double spare) {
    const double room = highest - cost() + spare * plan_.data().headway_cost;
    if (room < 0) return false;
    style.allowance = static_cast<float>(static_cast<double>(plan_.price(train)) + room * 1.3);
    return router_.finish(plan_, train, style, random);
  }

  train_id worst_hit() const {
    train_id worst;
    displib::cost most = 0;
    for (const train_id train : plan_.touched()) {
      const displib::cost rise = plan_.price(train) - plan_.committed_price(train);
      if (rise > most && std::ranges::find(repaired_, train) == repaired_.end()) {
        most = rise;
        worst = train;
      }
    }
    return worst;
  }

  schedule plan_;
  router router_;
  std::vector<train_id> repaired_;
};

/// A train, the more likely the more it loses to others.
inline train_id draw_delayed_train(const schedule& plan, random_source& random) {
  const instance& given = plan.data();
  train_id train;
  for (int tries = 0; tries < 50; ++tries) {
    train = train_id{random.below(given.trains.size())};
    const auto loss = static_cast<double>(plan.price(train) - given.alone[train]);
    if (loss > 0 && random.chance(0.2 + loss / (4 * given.headway_cost))) break;
  }
  return train;
}

/// Adds trains that use the same resources as `event`'s train at about that time, until there are `count`.
inline void add_neighbours(const schedule& plan, pert_event event, std::size_t count, std::vector<train_id>& trains,
                           random_source& random) {
  for (std::size_t tries = 0; tries < 6 * count && trains.size() < count; ++tries) {
    const train_id train = plan.step_at(event).train;
    const int spread = (int)5;
    const int position = std::clamp(static_cast<int>(plan.position_of(event)) + random.between(-spread, spread), 0,
                                    static_cast<int>(plan.length(train)) - 1);
    const pert_event near = plan.event_of(train, static_cast<std::size_t>(position));
    if (plan.node_at(near).holds.empty()) continue;
    const resource_id resource = random.pick(plan.node_at(near).holds).resource;
    const auto order = plan.sequence(resource);
    std::size_t place = plan.count_until(resource, plan.time(near)) - 1;
    const std::size_t direction = random.chance(0.5) ? 1 : ~std::size_t{0};
    while (place < order.size() && plan.step_at(order[place].start).train == train) place += direction;
    if (place >= order.size()) continue;
    const pert_event other = order[place].start;
    if (std::abs(plan.time(other) - plan.time(near)) > (ticks)10 * plan.data().headway) continue;
    if (std::ranges::find(trains, plan.step_at(other).train) == trains.end())
      trains.push_back(plan.step_at(other).train);
    if (random.chance(0.5)) event = other;
  }
}

inline std::size_t draw_count(random_source& random, std::size_t least) {
  while (random.chance(0.45)) ++least;
  return least;
}

struct resolve_conflict {
  std::string_view name = "resolve a conflict";
  std::vector<train_id> trains;

  bool apply(dispatcher& state, random_source& random, double highest) {
    const schedule& plan = state.plan();
    const train_id delayed = draw_delayed_train(plan, random);
    if (plan.length(delayed) == 0) return false;
    pert_event last = plan.event_of(delayed, plan.length(delayed) - 1);
    std::size_t seen = 0;
    for (std::size_t position = 0; position < plan.length(delayed); ++position) {
      const pert_event event = plan.event_of(delayed, position);
      if (plan.node_at(event).price(plan.time(event)) > 0 && random.below(++seen) == 0) last = event;
    }
    pert_event waiting, blocking;
    seen = 0;
    for (const pert_arc arc : critical_path{plan.network(), last}) {
      const pert_event from = plan.network().from(arc), to = plan.network().to(arc);
      if (plan.step_at(from).train == plan.step_at(to).train || random.below(++seen) != 0) continue;
      waiting = to;
      blocking = from;
    }
    trains.assign(1, delayed);
    if (!waiting.valid()) return state.replan(trains, -1, random, highest);
    if (random.chance(0.1)) return state.give_way(plan.step_at(blocking).train, plan.time(waiting), random, highest);
    trains[0] = plan.step_at(waiting).train;
    if (random.chance(0.7)) trains.push_back(plan.step_at(blocking).train);
    add_neighbours(plan, waiting, draw_count(random, trains.size()), trains, random);
    if (random.chance(0.5)) random.shuffle(trains);
    return state.replan(
        trains,
        plan.time(pert_event{waiting.index() - (plan.position_of(waiting) > 0 && random.chance(0.5) &&
                                                !plan.node_at(pert_event{waiting.index() - 1}).holds.empty())}),
        random, highest);
  }
};

struct replan_group {
  std::string_view name = "replan a group";
  std::vector<train_id> trains;

  bool apply(dispatcher& state, random_source& random, double highest) {
    const schedule& plan = state.plan();
    const train_id train =
        random.chance(0.7) ? draw_delayed_train(plan, random) : train_id{random.below(plan.data().trains.size())};
    if (plan.length(train) == 0) return false;
    const pert_event event = plan.event_of(train, random.below(plan.length(train)));
    trains.assign(1, train);
    add_neighbours(plan, event, draw_count(random, 1), trains, random);
    random.shuffle(trains);
    return state.replan(trains, plan.time(event), random, highest);
  }
};

}  // namespace railopt::train::displib::detail
