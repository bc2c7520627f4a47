#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "railopt/core/random.hpp"
#include "railopt/train/displib/detail/router.hpp"

namespace railopt::train::displib::detail {

/// From 1 to `most`, with small values the likeliest.
[[nodiscard]] inline double draw_factor(random_source& random, double most) { return std::pow(most, random.uniform()); }

/// A schedule as the annealer sees it, with the steps that every move is made of: take some trains out for a span of
/// time, and route them again one after another. A step gives up once the cost is far above `highest`.
class dispatcher {
 public:
  dispatcher(const instance& given, const timed_routes& start) : plan_{given} { plan_.load(start); }

  [[nodiscard]] double cost() const { return static_cast<double>(plan_.total()); }
  void commit() { plan_.commit(); }
  void undo() { plan_.undo(); }
  [[nodiscard]] timed_routes snapshot() const { return plan_.snapshot(); }
  [[nodiscard]] const schedule& plan() const { return plan_; }

  /// Routes trains that have no route yet, in this order and at any cost.
  bool complete(std::span<const train_id> trains, random_source& random) {
    return std::ranges::all_of(
        trains, [&](train_id train) { return router_.finish(plan_, train, draw_manners(random), random); });
  }

  /// Routes the trains again in this order, around the moment `focus`.
  bool replan(std::span<const train_id> trains, ticks focus, random_source& random, double highest) {
    window span;
    if (!random.chance(0.12)) {
      span.from = focus - draw_margin(random);
      if (random.chance(0.6)) span.until = focus + 3 * draw_margin(random) / 2;
    }
    take_out(trains, span);
    const bool selfish = random.chance(0.25);
    for (const train_id train : trains) {
      manners style = draw_manners(random);
      if (random.chance(0.12)) style.harm *= static_cast<float>(draw_factor(random, 55));
      if (selfish && train == trains.front()) {
        style.harm *= 0.3F;
        style.nuisance *= 0.3F;
      }
      if (!route(train, style, random, highest + first_spare * plan_.data().headway_cost)) return false;
    }
    if (random.chance(0.5)) span.until = forever;
    return repair(span, random, highest);
  }

  /// Takes a train out, lets some of those that it held up make the most of that, and fits it in last.
  bool give_way(train_id blocker, ticks focus, random_source& random, double highest) {
    const window span{.from = random.chance(0.5) ? -1 : focus - draw_margin(random)};
    take_out({&blocker, 1}, span);
    group_.clear();
    for (const train_id train : plan_.touched()) {
      if (train != blocker && plan_.price(train) < plan_.committed_price(train)) group_.push_back(train);
    }
    random.shuffle(group_);
    group_.resize(std::min(group_.size(), static_cast<std::size_t>(draw_factor(random, 8))));
    take_out(group_, span);
    group_.push_back(blocker);
    for (const train_id train : group_) {
      manners style = draw_manners(random);
      if (train == blocker) style.harm *= static_cast<float>(draw_factor(random, 7));
      if (!route(train, style, random, highest + first_spare * plan_.data().headway_cost)) return false;
    }
    return repair(span, random, highest);
  }

 private:
  /// By how many headways the cost may pass the highest acceptable, as a repair may yet win that back.
  static constexpr double first_spare = 1.5;
  static constexpr double repair_spare = 0.6;
  static constexpr std::size_t most_repairs = 4;

  struct window {
    ticks from = -1;
    ticks until = forever;
  };

  [[nodiscard]] ticks draw_margin(random_source& random) const {
    return static_cast<ticks>(static_cast<double>(plan_.data().headway) * 2 * draw_factor(random, 12));
  }

  [[nodiscard]] manners draw_manners(random_source& random) const {
    const double nuisance = 1.3 * plan_.data().second_cost * random.uniform();
    return {.harm = static_cast<float>(0.72 * draw_factor(random, 2.7)),
            .nuisance = static_cast<float>(nuisance * random.uniform()),
            .reach = 6 * plan_.data().headway};
  }

  void take_out(std::span<const train_id> trains, window span) {
    for (const train_id train : trains) {
      const auto time_at = [&](std::size_t position) { return plan_.time(plan_.event_of(train, position)); };
      const std::size_t length = plan_.length(train);
      std::size_t keep = length - 1;
      while (keep > 0 && time_at(keep - 1) > span.from) --keep;
      if (keep == 0 && stands_at_entry(plan_.data().trains[train])) keep = 1;
      // A train cannot wait for others just before it rejoins its route, so the hole runs on a little.
      std::size_t last = keep + 3;
      while (last < length && time_at(last - 2) <= span.until) ++last;
      if (last + 2 < length && plan_.data().divisible[train]) {
        plan_.open(train, keep, last);
      } else {
        plan_.cut(train, keep);
      }
    }
    plan_.settle();
  }

  bool route(train_id train, manners style, random_source& random, double highest) {
    if (highest < cost()) return false;
    // The router overrates the harm to others more often than not.
    style.allowance = static_cast<float>(static_cast<double>(plan_.open_price(train)) + 2 * (highest - cost()));
    return router_.finish(plan_, train, style, random);
  }

  /// While the cost is too high, routes again the train that has lost most.
  bool repair(window span, random_source& random, double highest) {
    for (group_.clear(); group_.size() < most_repairs && cost() > highest;) {
      const train_id victim = worst_hit();
      if (!victim.valid()) break;
      group_.push_back(victim);
      take_out({&victim, 1}, span);
      if (!route(victim, draw_manners(random), random, highest + repair_spare * plan_.data().headway_cost))
        return false;
    }
    return true;
  }

  [[nodiscard]] train_id worst_hit() const {
    train_id worst;
    displib::cost most = 0;
    for (const train_id train : plan_.touched()) {
      const displib::cost rise = plan_.price(train) - plan_.committed_price(train);
      if (rise > most && std::ranges::find(group_, train) == group_.end()) {
        most = rise;
        worst = train;
      }
    }
    return worst;
  }

  schedule plan_;
  router router_;
  std::vector<train_id> group_;
};

}  // namespace railopt::train::displib::detail
