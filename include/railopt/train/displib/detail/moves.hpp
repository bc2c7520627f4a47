#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <string_view>
#include <vector>

#include "railopt/core/random.hpp"
#include "railopt/pert/critical_path.hpp"
#include "railopt/train/displib/detail/dispatcher.hpp"

namespace railopt::train::displib::detail {

/// A train, the more likely the more it loses to others.
[[nodiscard]] inline train_id draw_delayed_train(const schedule& plan, random_source& random) {
  const instance& given = plan.data();
  train_id train;
  for (int tries = 0; tries < 50; ++tries) {
    train = train_id{random.below(given.trains.size())};
    const auto loss = static_cast<double>(plan.price(train) - given.alone[train]);
    if (loss > 0 && random.chance(0.15 + loss / (2 * given.headway_cost))) break;
  }
  return train;
}

inline void add_once(std::vector<train_id>& trains, train_id train) {
  if (std::ranges::find(trains, train) == trains.end()) trains.push_back(train);
}

/// Adds a few trains, or none, that use the same resources as `event`'s train at about that time.
inline void add_neighbours(const schedule& plan, pert_event event, std::vector<train_id>& trains,
                           random_source& random) {
  constexpr int spread = 8;
  std::size_t count = trains.size();
  while (random.chance(0.4)) ++count;
  for (std::size_t tries = 0; tries < 6 * count && trains.size() < count; ++tries) {
    const train_id train = plan.step_at(event).train;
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
    if (std::abs(plan.time(other) - plan.time(near)) > 12 * plan.data().headway) continue;
    add_once(trains, plan.step_at(other).train);
    if (random.chance(0.5)) event = other;
  }
}

/// Where one train waits for another on the critical path to a cost of `train`, the likelier the longer the wait.
[[nodiscard]] inline pert_arc draw_conflict(const schedule& plan, train_id train, random_source& random) {
  pert_event costly = plan.event_of(train, plan.length(train) - 1);
  std::size_t seen = 0;
  for (std::size_t position = 0; position < plan.length(train); ++position) {
    const pert_event event = plan.event_of(train, position);
    if (plan.node_at(event).price(plan.time(event)) > 0 && random.below(++seen) == 0) costly = event;
  }
  pert_arc drawn;
  double waits = 0;
  for (const pert_arc arc : critical_path{plan.network(), costly}) {
    const pert_event waiting = plan.network().to(arc);
    if (plan.step_at(plan.network().from(arc)).train == plan.step_at(waiting).train) continue;
    const auto wait = static_cast<double>(plan.wait_at(waiting) + 1);
    waits += wait;
    if (random.chance(wait / waits)) drawn = arc;
  }
  return drawn;
}

/// Routes again the trains of a conflict that costs something. That swaps them over the stretch that they share, or
/// moves their meet to another loop.
struct resolve_conflict {
  std::string_view name = "resolve a conflict";
  std::vector<train_id> trains;

  bool apply(dispatcher& state, random_source& random, double highest) {
    const schedule& plan = state.plan();
    const train_id delayed = draw_delayed_train(plan, random);
    const pert_arc conflict = draw_conflict(plan, delayed, random);
    if (!conflict.valid()) return state.replan({&delayed, 1}, -1, random, highest);
    const pert_event waiting = plan.network().to(conflict);
    const train_id blocker = plan.step_at(plan.network().from(conflict)).train;
    if (random.chance(0.18)) return state.give_way(blocker, plan.time(waiting), random, highest);
    trains.assign(1, plan.step_at(waiting).train);
    if (delayed != blocker && random.chance(0.3)) add_once(trains, delayed);
    if (random.chance(0.85)) trains.push_back(blocker);
    add_neighbours(plan, waiting, trains, random);
    if (random.chance(0.5)) random.shuffle(trains);
    const ticks wait = random.chance(0.5) ? plan.wait_at(waiting) : 0;
    return state.replan(trains, plan.time(waiting) - wait, random, highest);
  }
};

/// Routes again a few trains that pass near each other, whether or not they are in each other's way.
struct replan_group {
  std::string_view name = "replan a group";
  std::vector<train_id> trains;

  bool apply(dispatcher& state, random_source& random, double highest) {
    const schedule& plan = state.plan();
    const train_id train =
        random.chance(0.7) ? draw_delayed_train(plan, random) : train_id{random.below(plan.data().trains.size())};
    const pert_event event = plan.event_of(train, random.below(plan.length(train)));
    trains.assign(1, train);
    add_neighbours(plan, event, trains, random);
    random.shuffle(trains);
    return state.replan(trains, plan.time(event), random, highest);
  }
};

}  // namespace railopt::train::displib::detail
