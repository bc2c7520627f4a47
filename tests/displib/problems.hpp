#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "railopt/core/random.hpp"
#include "railopt/train/displib/problem.hpp"

namespace railopt::testing {

namespace displib = train::displib;

inline void name_resources(displib::problem& made, std::size_t count) {
  while (made.resources.size() < count) made.resources.push_back(std::to_string(made.resources.size()));
}

/// Follows no map, and has all that the format allows: shared and repeated resources, routes of unequal length, release
/// times that differ, operations of no length, latest starts, steps in the cost, and exits that hold a resource.
inline displib::problem tangle(random_source& random, int trains, int operations, std::size_t resources,
                               double deadlines) {
  using namespace displib;
  problem made;
  name_resources(made, resources);
  const auto up_to = [&](int most) { return seconds{random.chance(0.3) ? 0 : random.between(1, most)}; };
  for (const train_id train : ids<train_id>(static_cast<std::size_t>(trains))) {
    operation_graph& graph = made.trains.emplace_back();
    const bool even_releases = random.chance(0.7);
    const seconds usual_release = up_to(3);
    for (int at = 0; at < operations; ++at) {
      const bool exit = at + 1 == operations;
      operation& next = graph.emplace_back(operation{.min_duration = up_to(6), .start_lb = up_to(4 * at + 4)});
      if (random.chance(deadlines)) next.start_ub = next.start_lb + (at == 0 ? seconds{} : up_to(8 * at));
      for (double likelihood = exit ? deadlines : 0.85; random.chance(likelihood); likelihood = 0.25) {
        next.resources.push_back({resource_id{random.below(resources)}, even_releases ? usual_release : up_to(9)});
      }
      if (!exit) next.successors.emplace_back(at + 1);
      if (at + 2 < operations && random.chance(0.4)) next.successors.emplace_back(at + 2);
      if (exit || random.chance(0.2)) {
        made.objective.push_back({train, operation_id{at}, up_to(5 * at + 1), random.between(0, 3), up_to(5).count()});
      }
    }
  }
  return made;
}

/// Trains in both directions on a single track with loops. The first `standing` of them start in a loop each, which
/// leaves the other track of every loop free, so that there is a solution. Precondition: standing < sections.
inline displib::problem single_track(random_source& random, int trains, int sections, int standing) {
  using namespace displib;
  problem made;
  name_resources(made, 3 * static_cast<std::size_t>(sections));
  const seconds release{random.chance(0.5) ? 0 : 20};
  for (int number = 0; number < trains; ++number) {
    const int step = random.chance(0.5) ? 1 : -1;
    operation_graph graph{
        operation{.start_lb = seconds{random.between(0, 200 * trains)}, .successors = {operation_id{1}}}};
    int section = step > 0 ? 0 : sections - 1;
    if (number < standing) {
      graph.front() = {.start_ub = seconds{},
                       .resources = {{resource_id{3 * number + 1}, release}},
                       .successors = {operation_id{1}}};
      section = step > 0 ? number + 1 : number;
    }
    seconds due = graph.front().start_lb;
    for (; section >= 0 && section < sections; section += step) {
      const std::size_t at = graph.size();
      const int loop = step > 0 ? section : section - 1;
      graph.push_back({.min_duration = seconds{random.between(100, 300)},
                       .resources = {{resource_id{3 * section}, release}},
                       .successors = {operation_id{at + 1}, operation_id{at + 2}}});
      due += graph.back().min_duration;
      for (const int track : {1, 2}) {
        graph.push_back({.min_duration = seconds{10 * track}, .successors = {operation_id{at + 3}}});
        if (loop >= 0 && loop + 1 < sections) graph.back().resources = {{resource_id{3 * loop + track}, release}};
      }
    }
    const operation_id exit = graph.add({});
    made.objective.push_back({made.trains.add(graph), exit, due, random.between(1, 3)});
  }
  return made;
}

/// The least cost over every list of events, each as early as those before it allow.
class brute_force {
 public:
  explicit brute_force(const displib::problem& given) : given_{given} { extend(0); }

  std::optional<displib::cost> optimum;

 private:
  [[nodiscard]] const displib::operation& operation_of(const displib::event& at) const {
    return given_.trains[at.train][at.operation];
  }

  [[nodiscard]] std::optional<displib::seconds> earliest(const displib::event& next) const {
    const displib::operation& wanted = operation_of(next);
    displib::seconds time = std::max(wanted.start_lb, events_.empty() ? wanted.start_lb : events_.back().time);
    for (auto past = events_.begin(); past != events_.end(); ++past) {
      if (past->train == next.train) {
        time = std::max(time, past->time + operation_of(*past).min_duration);
        continue;
      }
      const auto end = std::ranges::find(past + 1, events_.end(), past->train, &displib::event::train);
      for (const displib::resource_use& use : operation_of(*past).resources) {
        if (std::ranges::count(wanted.resources, use.resource, &displib::resource_use::resource) == 0) continue;
        if (end == events_.end()) return std::nullopt;
        time = std::max(time, end->time + use.release_time);
      }
    }
    if (time > wanted.start_ub.value_or(time)) return std::nullopt;
    return time;
  }

  void extend(displib::cost so_far) {
    if (optimum && so_far >= *optimum) return;
    bool done = true;
    for (const displib::train_id train : given_.trains.ids()) {
      std::vector choices{displib::operation_id{0}};
      for (const displib::event& past : events_) {
        if (past.train == train) choices = operation_of(past).successors;
      }
      for (const displib::operation_id choice : choices) {
        done = false;
        const auto time = earliest({{}, train, choice});
        if (!time) continue;
        displib::cost sum = so_far;
        for (const displib::delay_term& term : given_.objective) {
          if (term.train != train || term.operation != choice || *time < term.threshold) continue;
          sum += term.coeff * (*time - term.threshold).count() + term.increment;
        }
        events_.push_back({*time, train, choice});
        extend(sum);
        events_.pop_back();
      }
    }
    if (done) optimum = so_far;
  }

  const displib::problem& given_;
  std::vector<displib::event> events_;
};

}  // namespace railopt::testing
