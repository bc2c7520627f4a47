#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "railopt/core/random.hpp"
#include "railopt/pert/critical_path.hpp"
#include "railopt/train/displib/detail/insertion_router.hpp"
#include "railopt/train/displib/routing.hpp"

namespace railopt::train::displib {

/// What a move sees of the solution that is being annealed, and how it changes it. A move is an
/// `anneal_move<search_state>`: it takes trains out, and inserts each again. The search undoes a move that returns
/// false, leaves a train out, or makes one miss a latest start, so no move can make a solution infeasible.
///
/// Queries take constant time unless they say otherwise. Unchecked precondition: trains and steps exist, and a step is
/// not in a part of a route that has been taken out.
class search_state {
 public:
  /// The objective. While trains are out, it counts each as if it ran on alone.
  [[nodiscard]] double cost() const { return static_cast<double>(plan_.total()); }
  /// All of the problem's, with those that are out.
  [[nodiscard]] std::size_t train_count() const { return plan_.data().trains.size(); }
  /// For how long a train typically blocks a resource: a unit of time that suits any problem.
  [[nodiscard]] fine_time headway() const { return fine_time{plan_.data().headway}; }
  /// What a delay of one `headway` typically costs.
  [[nodiscard]] double headway_cost() const { return plan_.data().headway_cost; }
  /// What a delay of one second typically costs.
  [[nodiscard]] double second_cost() const { return plan_.data().second_cost; }

  /// What the train costs above its own lower bound.
  [[nodiscard]] displib::cost excess_cost(train_id train) const {
    return plan_.price(train) - plan_.data().alone[train];
  }
  /// By how much this move has raised the train's cost so far.
  [[nodiscard]] displib::cost cost_change(train_id train) const {
    return plan_.price(train) - plan_.committed_price(train);
  }
  /// The trains whose route or cost this move may have changed so far. Valid until the next edit.
  [[nodiscard]] std::span<const train_id> touched_trains() const { return plan_.touched(); }

  /// The number of operations on the train's route.
  [[nodiscard]] std::size_t route_length(train_id train) const { return plan_.length(train); }
  /// The step's operation in the problem.
  [[nodiscard]] operation_id operation_at(route_step at) const { return plan_.step_at(event_of(at)).operation; }
  /// When the step starts.
  [[nodiscard]] fine_time start_of(route_step at) const { return fine_time{plan_.time(event_of(at))}; }
  /// For how long other trains put its start off.
  [[nodiscard]] fine_time wait_at(route_step at) const { return fine_time{plan_.wait_at(event_of(at))}; }
  /// What its own terms of the objective come to.
  [[nodiscard]] displib::cost cost_at(route_step at) const {
    return plan_.node_at(event_of(at)).price(plan_.time(event_of(at)));
  }
  /// The number of different resources that it holds.
  [[nodiscard]] std::size_t resource_count(route_step at) const { return plan_.node_at(event_of(at)).holds.size(); }

  /// The nearest use by another train of the step's resource number `resource`, after the step or else before it.
  /// Logarithmic in the uses of that resource.
  [[nodiscard]] std::optional<route_step> neighbour(route_step at, std::size_t resource, bool after) const {
    const resource_id held = plan_.node_at(event_of(at)).holds[resource].resource;
    const std::span<const detail::occupation> order = plan_.sequence(held);
    std::size_t place = plan_.count_until(held, plan_.time(event_of(at))) - 1;
    while (place < order.size() && plan_.step_at(order[place].start).train == at.train)
      place = after ? place + 1 : place - 1;
    return place < order.size() ? std::optional{step_of(order[place].start)} : std::nullopt;
  }

  /// Adds to `into` the trains, if they are not in it yet, that hold one of the step's resources within the window.
  /// Logarithmic in the uses of each resource, and linear in those found.
  void add_occupants(route_step at, time_window window, std::vector<train_id>& into) const {
    for (const detail::hold& held : plan_.node_at(event_of(at)).holds) {
      const std::span<const detail::occupation> order = plan_.sequence(held.resource);
      for (std::size_t place = plan_.count_until(held.resource, window.until.count() + held.release); place-- > 0;) {
        if (plan_.time(order[place].end()) + order[place].release <= window.from.count()) break;
        const train_id train = plan_.step_at(order[place].start).train;
        if (std::ranges::find(into, train) == into.end()) into.push_back(train);
      }
    }
  }

  /// Fills `into` with the conflicts on the critical path to the step, the latest first. Linear in that path.
  void critical_conflicts(route_step at, std::vector<conflict>& into) const {
    into.clear();
    for (const pert_arc arc : critical_path{plan_.network(), event_of(at)}) {
      const train_id blocker = plan_.step_at(plan_.network().from(arc)).train;
      const pert_event waiting = plan_.network().to(arc);
      if (blocker != plan_.step_at(waiting).train) into.push_back({step_of(waiting), blocker});
    }
  }

  /// Frees the resources that the trains use in the window, and lets the others move up. A train keeps its route
  /// before the window, and if it can after it. One that is out already is passed over.
  void take_out(std::span<const train_id> trains, time_window window = {}) {
    if (failed_) return;
    for (const train_id train : trains) {
      if (std::ranges::find(out_, train) != out_.end()) continue;
      out_.push_back(train);
      open_route(train, window);
    }
    plan_.settle();
  }

  /// Routes a train that is out through the gaps between the others, by the cheapest way that an A* search finds.
  /// False if the train is not out, if there is no way, or if the cost is likely to end far above `highest_cost`. The
  /// move must then give up.
  bool insert(train_id train, const routing_weights& weights, random_source& random,
              double highest_cost = std::numeric_limits<double>::infinity()) {
    if (failed_ || highest_cost < cost() || std::ranges::find(out_, train) == out_.end()) return false;
    // The router overrates the delay to others more often than not.
    const double limit = static_cast<double>(plan_.open_price(train)) + 2 * (highest_cost - cost());
    if (!router_.finish(plan_, train, {weights, 0, static_cast<float>(limit)}, random)) {
      failed_ = true;
      return false;
    }
    std::erase(out_, train);
    return true;
  }

 protected:
  /// Only the search makes one. The instance must outlive it.
  explicit search_state(const detail::instance& given) : plan_{given} {}

  detail::disjunctive_graph plan_;  ///< the routes, the order on each resource, and the times
  std::vector<train_id> out_;       ///< taken out, and not yet inserted again
  bool failed_ = false;             ///< an insertion has, since the last commit or undo

 private:
  [[nodiscard]] pert_event event_of(route_step at) const { return plan_.event_of(at.train, at.position); }
  [[nodiscard]] route_step step_of(pert_event event) const {
    return {plan_.step_at(event).train, plan_.position_of(event)};
  }

  void open_route(train_id train, time_window window) {
    const std::size_t length = route_length(train);
    std::size_t keep = length - 1;
    while (keep > 0 && start_of({train, keep - 1}) > window.from) --keep;
    if (keep == 0 && detail::stands_at_entry(plan_.data().trains[train])) keep = 1;
    // A train cannot wait for others just before it rejoins its route, so the hole runs on a little.
    std::size_t last = keep + 3;
    while (last < length && start_of({train, last - 2}) <= window.until) ++last;
    if (last + 2 < length && plan_.data().divisible[train]) {
      plan_.open(train, keep, last);
    } else {
      plan_.cut(train, keep);
    }
  }

  detail::insertion_router router_;
};

}  // namespace railopt::train::displib
