#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "railopt/colgen/solution.hpp"
#include "railopt/crew/detail/candidate_pricer.hpp"

namespace railopt::crew::detail {

/// Makes a plan of a solution of the master, with no change that gains nothing.
template <duty_rule... Extra>
class plan_tidier {
 public:
  explicit plan_tidier(candidate_pricer<Extra...>& pricer) : pricer_{pricer}, model_{pricer.rater().model()} {}

  /// A duty for every crew. A task that several crews work stays with its planned crew, or else the first. Each duty
  /// then loses the rides that it does not need, and gets back those of its own tasks that cost no more so.
  [[nodiscard]] std::vector<candidate> run(std::span<const shared_column<candidate>> chosen) && {
    duties_ = pricer_.rater().standing();
    for (const shared_column<candidate>& item : chosen) duties_[item->payload.crew] = item->payload;
    worker_.resize(model_.state().task_count());
    for (const candidate& duty : duties_) {
      for (const std::size_t task : model_.tasks_of(duty.crew, duty.steps)) {
        if (!worker_[task] || model_.state().owner(task) == duty.crew) worker_[task] = duty.crew;
      }
    }
    for (const shared_column<candidate>& item : chosen) {
      const std::size_t crew = item->payload.crew;
      duties_[crew] = pricer_.plainest(crew, tasks_of(crew)).value_or(riding_surplus(duties_[crew]));
    }
    for (bool changed = true; changed;) {
      changed = false;
      for (const shared_column<candidate>& item : chosen) changed = give_back(item->payload.crew) || changed;
    }
    return std::move(duties_);
  }

 private:
  [[nodiscard]] std::vector<std::size_t> tasks_of(std::size_t crew) const {
    std::vector<std::size_t> tasks;
    for (std::size_t task = 0; task < worker_.size(); ++task) {
      if (worker_[task] == crew) tasks.push_back(task);
    }
    return tasks;
  }

  [[nodiscard]] candidate riding_surplus(candidate duty) const {
    for (duty_step& step : duty.steps) {
      if (step.what == step_kind::work && step.trip.valid() &&
          worker_[model_.state().task_of(duty.crew, step.trip)] != duty.crew)
        step.what = step_kind::ride;
    }
    return pricer_.rater().rate(duty.crew, std::move(duty.steps));
  }

  /// The tasks that a crew was to work, and now rides on while another works them: all together, or else one by one.
  bool give_back(std::size_t crew) {
    std::vector<std::size_t> ridden;
    for (const duty_step& step : duties_[crew].steps) {
      if (step.what != step_kind::ride || !step.trip.valid() || model_.state().has_left(step.trip)) continue;
      const std::size_t task = model_.state().task_of(crew, step.trip);
      if (model_.state().owner(task) == crew && (ridden.empty() || ridden.back() != task)) ridden.push_back(task);
    }
    if (ridden.size() > 1 && try_moving(ridden, crew)) return true;
    return std::ranges::any_of(ridden, [&](std::size_t task) { return try_moving({task}, crew); });
  }

  bool try_moving(const std::vector<std::size_t>& tasks, std::size_t taker) {
    const std::vector<std::optional<std::size_t>> before = worker_;
    std::map<std::size_t, candidate> changed{{taker, {}}};
    double rise = 0;
    for (const std::size_t task : tasks) {
      if (const std::optional<std::size_t> giver = std::exchange(worker_[task], taker)) {
        changed[*giver];
      } else {
        rise -= pricer_.costs().uncovered;
      }
    }
    for (auto& [crew, duty] : changed) {
      std::optional<candidate> found = pricer_.plainest(crew, tasks_of(crew));
      rise += found ? found->cost(pricer_.costs()) - duties_[crew].cost(pricer_.costs()) : unbounded;
      if (!found) break;
      duty = std::move(*found);
    }
    if (rise > 1e-9 * pricer_.costs().total()) {
      worker_ = before;
      return false;
    }
    for (auto& [crew, duty] : changed) duties_[crew] = std::move(duty);
    return true;
  }

  candidate_pricer<Extra...>& pricer_;
  const reschedule_model& model_;
  std::vector<candidate> duties_;
  std::vector<std::optional<std::size_t>> worker_;  ///< by task
};

}  // namespace railopt::crew::detail
