#pragma once

// The job shop on a PERT network, annealed. An event is the start of a step.
#include <algorithm>
#include <array>
#include <cstddef>
#include <istream>
#include <limits>
#include <stdexcept>
#include <string_view>
#include <utility>
#include <vector>

#include "railopt/anneal/anneal.hpp"
#include "railopt/pert/critical_path.hpp"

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

/// A step's new place on its machine. Either neighbour may be missing.
struct shift {
  pert_event step;
  pert_event after;
  pert_event before;
};

/// The annealed state. `heads` gives each step's start. `tails`, its mirror image, gives the time from there to the
/// end.
class shop {
 public:
  explicit shop(const std::vector<job>& jobs) {
    for (const job& steps : jobs) {
      for (const step& each : steps) {
        const pert_event event = steps_.add({.duration = each.duration});
        heads_.add_event();
        tails_.add_event(each.duration);
        if (&each != steps.data()) follow(&node::in_job, pert_event{event.index() - 1}, event);
      }
    }
    end_ = heads_.add_event();
    std::vector<pert_event> last_on(jobs.front().size());
    for (std::size_t at = 0; at < last_on.size(); ++at) {
      for (std::size_t number = 0; number < jobs.size(); ++number) {
        const pert_event event{number * last_on.size() + at};
        follow(&node::on_machine, std::exchange(last_on[jobs[number][at].machine], event), event);
        if (at + 1 == last_on.size()) heads_.add_arc(event, end_, steps_[event].duration);
      }
    }
    commit();
  }

  [[nodiscard]] double cost() const { return heads_.earliest(end_); }
  [[nodiscard]] std::vector<int> snapshot() const {
    std::vector<int> starts;
    starts.reserve(steps_.size());
    for (const pert_event event : steps_.ids()) starts.push_back(heads_.earliest(event));
    return starts;
  }

  void undo() {
    heads_.rollback();
    pending_ = {};
  }
  void commit() {
    if (pending_.step.valid()) {
      rewire(tails_, pending_);
      for (const auto& [a, b] : links(pending_)) set_neighbours(&node::on_machine, a, b);
      pending_ = {};
    }
    heads_.commit();
    tails_.commit();
    path_.clear();
    for (const railopt::pert_arc arc : railopt::critical_path{heads_, end_}) path_.push_back(heads_.from(arc));
    std::ranges::reverse(path_);
  }

  /// False if the shift would make a step wait for itself.
  bool apply(const shift& change) {
    if (!rewire(heads_, change)) return false;
    heads_.propagate();
    pending_ = change;
    return true;
  }

  [[nodiscard]] const std::vector<pert_event>& critical_steps() const { return path_; }
  [[nodiscard]] pert_event previous(pert_event event) const { return steps_[event].on_machine.previous; }
  [[nodiscard]] pert_event next(pert_event event) const { return steps_[event].on_machine.next; }

  /// The longest path through a run of steps in a new order, if all else stood still (Balas and Vazacopoulos).
  [[nodiscard]] int estimate(pert_event ahead, const std::vector<pert_event>& order, pert_event behind) const {
    int time = finish(ahead);
    int longest = 0;
    for (const pert_event event : order) {
      time = std::max(time, finish(steps_[event].in_job.previous)) + steps_[event].duration;
      longest = std::max(longest, time + tail(steps_[event].in_job.next));
    }
    return std::max(longest, time + tail(behind));
  }

 private:
  using network = railopt::pert_network<int>;
  using link = std::pair<pert_event, pert_event>;
  struct neighbours {
    pert_event previous;
    pert_event next;
  };
  struct node {
    int duration = 0;
    neighbours in_job;
    neighbours on_machine;
  };

  [[nodiscard]] int finish(pert_event event) const {
    return event.valid() ? heads_.earliest(event) + steps_[event].duration : 0;
  }
  [[nodiscard]] int tail(pert_event event) const { return event.valid() ? tails_.earliest(event) : 0; }

  void set_neighbours(neighbours node::* chain, pert_event a, pert_event b) {
    if (a.valid()) (steps_[a].*chain).next = b;
    if (b.valid()) (steps_[b].*chain).previous = a;
  }
  void follow(neighbours node::* chain, pert_event a, pert_event b) {
    set_neighbours(chain, a, b);
    join(heads_, {a, b});
    join(tails_, {a, b});
  }

  [[nodiscard]] std::array<link, 3> links(const shift& change) const {
    return {{{previous(change.step), next(change.step)}, {change.after, change.step}, {change.step, change.before}}};
  }
  [[nodiscard]] link oriented(const network& times, link ends) const {
    return &times == &heads_ ? ends : link{ends.second, ends.first};
  }

  bool join(network& times, link ends) const {
    const auto [from, to] = oriented(times, ends);
    return !from.valid() || !to.valid() || times.add_arc(from, to, steps_[ends.first].duration).valid();
  }
  void part(network& times, link ends) const {
    const auto [from, to] = oriented(times, ends);
    if (!from.valid() || !to.valid()) return;
    times.remove_arc(
        *std::ranges::find(times.in_arcs(to), from, [&](railopt::pert_arc arc) { return times.from(arc); }));
  }
  bool rewire(network& times, const shift& change) const {
    part(times, {previous(change.step), change.step});
    part(times, {change.step, next(change.step)});
    part(times, {change.after, change.before});
    return std::ranges::all_of(links(change), [&](link ends) { return join(times, ends); });
  }

  railopt::id_vector<pert_event, node> steps_;
  network heads_;
  network tails_;
  pert_event end_;
  shift pending_;
  std::vector<pert_event> path_;
};

/// In a run of critical steps on one machine, moves one to an end of the run, or one from an end into it. No other
/// shift can shorten the critical path.
struct shift_critical_step {
  static constexpr std::string_view name = "shift";
  std::vector<pert_event> order;

  bool apply(shop& state, railopt::random_source& random, double highest_cost) {
    const std::vector<pert_event>& path = state.critical_steps();
    if (path.empty()) return false;
    auto first = path.begin() + static_cast<std::ptrdiff_t>(random.below(path.size()));
    auto last = first;
    if (random.chance(0.5)) {
      while (first != path.begin() && state.previous(*first) == first[-1]) --first;
    } else {
      while (last + 1 != path.end() && state.next(*last) == last[1]) ++last;
    }
    if (first == last) return false;
    const bool forwards = random.chance(0.5);
    order.assign(first, last + 1);
    std::ranges::rotate(order, forwards ? order.begin() + 1 : order.end() - 1);
    if (state.estimate(state.previous(*first), order, state.next(*last)) > highest_cost) return false;
    return state.apply(forwards ? shift{*first, *last, state.next(*last)}
                                : shift{*last, state.previous(*first), *first});
  }
};

/// The best holds the steps' starts, job by job, and the cost is the makespan.
inline railopt::anneal_result<std::vector<int>> solve(const std::vector<job>& jobs,
                                                      const railopt::search_options& limits) {
  double mean = 0.0;
  for (const job& steps : jobs) {
    for (const step& each : steps) mean += std::max(each.duration, 1) / static_cast<double>(jobs.size() * steps.size());
  }
  const railopt::anneal_options<> options{
      .search = limits, .cooling = {0.38 * mean, 0.16 * mean}, .steps_per_temperature = 256};
  return railopt::anneal(shop{jobs}, std::tuple{railopt::staged{shift_critical_step{}}}, options);
}

}  // namespace job_shop
