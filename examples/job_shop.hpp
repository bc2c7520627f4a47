#pragma once

// The job shop as chains of activities, by a population of tabu searches. An event is the start of a step.
#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <istream>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <utility>
#include <vector>

#include "railopt/anneal/evolve.hpp"
#include "railopt/anneal/tabu.hpp"
#include "railopt/pert/chains.hpp"

namespace job_shop {

using railopt::pert_event;

struct step {
  std::size_t machine = 0;
  int duration = 0;
};
using job = std::vector<step>;

/// The OR-Library's format: comments, the numbers of jobs and machines, then each step's machine and duration.
inline std::vector<job> read(std::istream& text) {
  while ((text >> std::ws).peek() == '#') text.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
  std::size_t count = 0;
  std::size_t machines = 0;
  text >> count >> machines;
  if (count < 1 || machines < 1 || count > 1000 || machines > 1000) throw std::invalid_argument{"not a job shop"};
  std::vector<job> jobs(count, job(machines));
  for (job& steps : jobs) {
    for (step& each : steps) {
      text >> each.machine >> each.duration;
      if (!text || each.machine >= machines || each.duration < 0 || each.duration > 2000)
        throw std::invalid_argument{"a step is missing or out of range"};
    }
  }
  return jobs;
}

inline std::vector<job> generate(std::size_t count, std::size_t machines, railopt::random_source random) {
  std::vector<job> jobs(count);
  for (job& steps : jobs) {
    for (std::size_t machine = 0; machine < machines; ++machine) steps.push_back({machine, random.between(1, 99)});
    random.shuffle(steps);
  }
  return jobs;
}

/// A number for each step, job by job, that does not fall within a job. Each machine takes its steps in this order.
using schedule = std::vector<int>;

/// The searched state. Its traits say which of two steps comes first on their machine.
class shop {
  using chains = railopt::pert_chains<int>;

 public:
  using move = chains::shift;

  shop(const std::vector<job>& jobs, const schedule& turns) : times_{chain_up(jobs, turns)}, jobs_{jobs.size()} {}

  [[nodiscard]] double cost() const { return times_.makespan(); }
  [[nodiscard]] schedule snapshot() const {
    schedule starts(times_.size());
    for (std::size_t at = 0; at < starts.size(); ++at) starts[at] = times_.start(pert_event{at});
    return starts;
  }
  void apply(const move& change) { times_.apply(change); }

  /// In each run of critical steps on one machine, moves one to an end of the run, or one from an end into it. No other
  /// shift can shorten the critical path, nor can one at the path's own two ends.
  template <std::invocable<const move&, double> Offer>
  void neighbours(railopt::random_source& random, Offer offer) const {
    const auto consider = [&](pert_event moved, pert_event passed) {
      const move change{on_machine, moved, passed};
      if (times_.safe(change)) offer(change, times_.estimate(change));
    };
    const auto either_way = [&](pert_event first, pert_event second) {
      consider(first, second);
      if (times_.next(on_machine, first) != second) consider(second, first);
    };
    const int bias = random.between(0, 1);
    for (pert_event first = critical_start(random), last; first.valid(); first = times_.next(in_job, last)) {
      last = end_of_run(first, bias);
      const bool opens = times_.start(first) == 0;
      const bool closes = !times_.next(in_job, last).valid();
      if (first != last && !(opens && closes)) either_way(first, last);
      for (pert_event at = first; at != last && (at = times_.next(on_machine, at)) != last;) {
        if (!opens) either_way(first, at);
        if (!closes) either_way(at, last);
      }
    }
  }

  template <std::invocable<std::uint64_t> Visitor>
  void lost(const move& change, Visitor visit) const {
    times_.reversed_pairs(change, [&](pert_event first, pert_event second) { visit(trait(first, second)); });
  }
  template <std::invocable<std::uint64_t> Visitor>
  void gained(const move& change, Visitor visit) const {
    times_.reversed_pairs(change, [&](pert_event ahead, pert_event behind) { visit(trait(behind, ahead)); });
  }

 private:
  static constexpr std::size_t in_job = 0;
  static constexpr std::size_t on_machine = 1;

  static chains chain_up(const std::vector<job>& jobs, const schedule& turns) {
    const std::size_t length = jobs.front().size();
    std::vector<std::size_t> order(turns.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::stable_sort(order, {}, [&](std::size_t at) { return turns[at]; });
    std::vector<chains::activity> steps(turns.size());
    std::vector<pert_event> last_on(length);
    for (const std::size_t at : order) {
      const auto [machine, duration] = jobs[at / length][at % length];
      const pert_event before = at % length == 0 ? pert_event{} : pert_event{at - 1};
      steps[at] = {duration, {before, std::exchange(last_on[machine], pert_event{at})}};
    }
    return chains{steps};
  }

  [[nodiscard]] std::uint64_t trait(pert_event first, pert_event second) const {
    return first.index() * times_.size() + second.index();
  }

  /// The first step of a job on a critical path.
  [[nodiscard]] pert_event critical_start(railopt::random_source& random) const {
    const std::size_t length = times_.size() / jobs_;
    std::size_t at = random.below(jobs_) * length;
    while (times_.tail(pert_event{at}) != times_.makespan()) at = (at == 0 ? times_.size() : at) - length;
    return pert_event{at};
  }

  /// Where a critical path leaves the machine. With a `bias` of 1 it does so as soon as it can, and with 0 as late.
  [[nodiscard]] pert_event end_of_run(pert_event at, int bias) const {
    for (pert_event next; (next = times_.next(on_machine, at)).valid(); at = next) {
      if (times_.tail(next) < times_.tail(times_.next(in_job, at)) + bias) break;
    }
    return at;
  }

  chains times_;
  std::size_t jobs_;
};

/// Each search gets about 100 moves for each step of the shop, and there are about four generations to a member.
inline railopt::evolve_options population_for(std::size_t steps, const railopt::search_options& limits) {
  constexpr double steps_swept_per_second = 2.5e8;  // a rough figure does well enough
  const auto size = static_cast<double>(steps);
  auto moves = static_cast<double>(limits.work_limit);
  std::size_t width = 2;
  if (limits.work_limit == railopt::no_work_limit) {
    if (limits.time_limit == railopt::no_time_limit) return {.search = limits};
    width = std::max(limits.threads, 1U);
    moves = limits.time_limit.count() * static_cast<double>(width) * steps_swept_per_second / (size + 50);
  }
  const double searches = std::min(std::max(2.0, moves / (100 * size)), 1e5);
  const auto waves = static_cast<std::size_t>(std::ceil(std::sqrt(searches / 4) / static_cast<double>(width)));
  const std::size_t members = std::max<std::size_t>(waves * width, 2);
  return {.search = limits, .members = members, .generations = static_cast<std::size_t>(searches) / members};
}

/// The best holds the steps' starts, and the cost is the makespan.
inline railopt::anneal_result<schedule> solve(const std::vector<job>& jobs, const railopt::search_options& limits) {
  schedule unhindered;
  for (const job& steps : jobs) {
    int time = 0;
    for (const step& each : steps) unhindered.push_back(std::exchange(time, time + each.duration));
  }
  const auto search = [&](const schedule& start, const railopt::search_options& own) {
    shop state{jobs, start};
    return railopt::tabu_search(state, {.search = own});
  };
  // Ordering by the mean of two schedules' starts keeps every precedence on which they agree.
  const auto midway = [](schedule turns, const schedule& other, railopt::random_source& /*random*/) {
    for (std::size_t at = 0; at < turns.size(); ++at) turns[at] = std::midpoint(turns[at], other[at]);
    return turns;
  };
  return railopt::evolve(unhindered, search, midway, population_for(unhindered.size(), limits));
}

}  // namespace job_shop
