#pragma once

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <cstddef>

#include "railopt/train/detail/router.hpp"
#include "railopt/train/detail/stock.hpp"

namespace railopt::train::detail {

/// One move in progress. A move states what it wants; `finish` then does what follows from that: it finds sets for
/// trains left without, routes the trains that were taken out, and routes again those whose sets now come late.
class rework {
 public:
  rework(schedule& plan, random_source& random, double ceiling)
      : plan_{plan},
        chosen_{plan.chosen()},
        model_{plan.facts()},
        random_{random},
        router_{plan, random},
        ceiling_{ceiling} {}

  /// Routes a train among the others as they run now, which may be behind its former self.
  void reroute(const course& wish) { follow_set(model_.calls[wish.from].train, router_.place(wish)); }

  /// Takes a train out, to route it once the others have closed up.
  void lift(const course& wish) {
    const auto same_train = [&](const course& other) {
      return model_.calls[other.from].train == model_.calls[wish.from].train;
    };
    const auto listed = std::ranges::find_if(lifted_, same_train);
    if (listed == lifted_.end()) {
      lifted_.push_back(wish);
    } else if (wish.from < listed->from) {
      *listed = wish;
    }
    router_.lift(wish.from);
  }

  void apply(cut change) {
    const extent old = chosen_.extent_of(change.train);
    const extent& part = *change.part;
    if (old.runs() && chosen_.user(supply_at(old.last)).valid()) setless_.push_back(chosen_.user(supply_at(old.last)));
    chosen_.set_extent(change.train, part);
    if (!part.runs()) return;
    setless_.push_back(change.train);
    lift({.from = old.first == part.first ? std::min(old.last, part.last) : part.first, .choose_track = true});
    const call_id from = lifted_.back().from;
    if (!model_.begun(from)) chosen_.leave_track(from);
  }

  /// The set's former train gets this train's set in return.
  void exchange_sets(train_id number, supply_id supply) {
    const train_id other = chosen_.user(supply);
    const supply_id own = chosen_.supply(number);
    chosen_.assign_set(number, supply);
    if (other.valid()) chosen_.assign_set(other, own);
    adapt_to_set(number);
    if (other.valid()) adapt_to_set(other);
  }

  void drop_set(train_id number) {
    chosen_.assign_set(number, {});
    setless_.push_back(number);
  }

  [[nodiscard]] router& routing() { return router_; }
  [[nodiscard]] bool retime() { return plan_.retime(ceiling_); }

  [[nodiscard]] bool finish() {
    for (int routed = 0; !setless_.empty() || !lifted_.empty(); ++routed) {
      if (routed == most_routed || !retime()) return false;
      if (!setless_.empty()) {
        if (!supply_trains()) return false;
        continue;
      }
      const auto next = std::ranges::min_element(lifted_, {}, [this](const course& wish) { return turn_of(wish); });
      course wish = *next;
      lifted_.erase(next);
      wish.choose_track = wish.choose_track && !model_.begun(wish.from);
      reroute(wish);
    }
    return plan_.settle(ceiling_);
  }

 private:
  static constexpr int most_routed = 16;
  static constexpr int most_sets_passed_on = 8;

  [[nodiscard]] seconds turn_of(const course& wish) const { return plan_.time(chosen_.exit(wish.from)) - wish.lead; }
  [[nodiscard]] call_id first_call(train_id number) const { return chosen_.extent_of(number).first; }

  /// Each train without a set takes one, perhaps from a later train, which then does the same.
  bool supply_trains() {
    boost::container::small_vector<train_id, 16> served;
    const int passes = random_.between(0, most_sets_passed_on);
    for (train_id number : setless_) {
      if (!chosen_.runs(number) || chosen_.supply(number).valid()) continue;
      for (int pass = 0; number.valid(); ++pass) {
        const supply_id supply = find_set(plan_, number, pass >= passes);
        if (!supply.valid()) return false;
        const train_id loser = chosen_.user(supply);
        chosen_.assign_set(number, supply);
        served.push_back(std::exchange(number, loser));
      }
    }
    setless_.clear();
    for (const train_id number : served) adapt_to_set(number);
    return true;
  }

  /// A train with another set keeps its course if that still fits.
  void adapt_to_set(train_id number) {
    const call_id first = first_call(number);
    const call_id in = chosen_.feeder(number);
    const seconds ready = in.valid() ? plan_.time(arrival_of(in)) + model_.rules.turn : long_ago;
    const seconds leaves = plan_.time(departure_of(first));
    const bool sooner = leaves > std::max(ready, chosen_.release(departure_of(first))) + model_.rules.headway;
    if (ready > leaves + tolerance() || (sooner && random_.chance(0.7))) {
      lift({.from = first});
    } else {
      keep_or_lift(number);
    }
  }

  void keep_or_lift(train_id number) {
    const call_id first = first_call(number);
    router_.join_set(number);
    if (chosen_.turns_at(first) || !chosen_.feeder(number).valid()) return;
    if (!model_.yards[model_.calls[first].station]) lift({.from = first});
  }

  void follow_set(train_id number, std::optional<seconds> arrives) {
    const train_id next = chosen_.user(supply_at(chosen_.extent_of(number).last));
    if (!arrives || !next.valid() || !chosen_.tracks().holds(first_call(next))) return;
    if (model_.past(departure_of(first_call(next)))) return;
    if (*arrives + model_.rules.turn <= plan_.time(departure_of(first_call(next))) + tolerance()) {
      keep_or_lift(next);
    } else if (random_.chance(0.5)) {
      drop_set(next);
    } else {
      lift({.from = first_call(next)});
    }
  }

  /// A delay that is passed on down the queues instead of changing them.
  [[nodiscard]] seconds tolerance() { return model_.rules.headway * random_.between(0, 4) / 2; }

  schedule& plan_;
  decisions& chosen_;
  const model& model_;
  random_source& random_;
  router router_;
  double ceiling_;
  boost::container::small_vector<course, 8> lifted_;
  boost::container::small_vector<train_id, 8> setless_;
};

}  // namespace railopt::train::detail
