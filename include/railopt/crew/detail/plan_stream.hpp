#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "railopt/colgen/solution.hpp"
#include "railopt/crew/detail/candidate_pricer.hpp"
#include "railopt/crew/detail/provisional.hpp"

namespace railopt::crew::detail {

template <duty_rule... Extra>
[[nodiscard]] provisional_plan plan_of(const reschedule_model& model, const indicator_weights& weights,
                                       std::span<const candidate> duties) {
  constexpr auto& names = indicator_pack<Extra...>::names;
  plan_tally tally{model.state(), weights, names};
  for (const candidate& chosen : duties) {
    const crew_member& member = model.state().crews()[chosen.crew];
    std::vector<std::string> met;
    for (std::size_t at = 0; at < names.size(); ++at) {
      if ((chosen.met >> at & 1U) != 0) met.emplace_back(names[at]);
    }
    tally.add(member, whole_duty(model.state(), member, chosen.steps), std::move(met),
              model.tasks_of(chosen.crew, chosen.steps));
  }
  return std::move(tally).finish();
}

/// A duty for every crew, from a solution of the master. A task that several crews work stays with its planned crew,
/// or else the first, and each duty then loses the rides and changes that it does not need.
template <duty_rule... Extra>
[[nodiscard]] std::vector<candidate> tidy(const reschedule_model& model, candidate_pricer<Extra...>& pricer,
                                          std::span<const shared_column<candidate>> chosen) {
  std::vector<candidate> duties;
  for (std::size_t crew = 0; crew < model.choices().size(); ++crew) duties.push_back(pricer.standing(crew));
  for (const shared_column<candidate>& item : chosen) duties[item->payload.crew] = item->payload;
  std::vector<std::optional<std::size_t>> worker(model.state().task_count());
  for (const candidate& duty : duties) {
    for (const std::size_t task : model.tasks_of(duty.crew, duty.steps)) {
      if (!worker[task] || model.state().owner(task) == duty.crew) worker[task] = duty.crew;
    }
  }
  for (const shared_column<candidate>& item : chosen) {
    const std::size_t crew = item->payload.crew;
    std::vector<std::size_t> tasks = model.tasks_of(crew, item->payload.steps);
    std::erase_if(tasks, [&](std::size_t task) { return worker[task] != crew; });
    duties[crew] = pricer.plainest(crew, tasks);
  }
  return duties;
}

/// Numbers the plans of one run, passes on those that are better, and ends the run when enough meet the target.
class plan_stream {
 public:
  plan_stream(const reschedule_options& options, std::size_t& count, wall_time earlier)
      : options_{options},
        count_{count},
        earlier_{earlier},
        forward_{options.search.stop, stopper{stop_}},
        budget_{with_stop(options.search, stop_)} {}

  [[nodiscard]] search_budget& budget() { return budget_; }
  [[nodiscard]] const provisional_plan& best() const { return *best_; }
  [[nodiscard]] bool on_target() const { return options_.target && good_ >= options_.target->plans; }

  /// A plan that was passed on before, and has a number, only sets the mark to beat.
  bool offer(provisional_plan plan) {
    const double sign = plan.weights.merits ? -1 : 1;
    if (best_ && sign * (best_->score - plan.score) <= 1e-9 * std::abs(plan.score)) return false;
    best_ = std::move(plan);
    if (best_->number == 0) {
      best_->number = ++count_;
      best_->found_after = earlier_ + budget_.elapsed();
      if (options_.on_plan) options_.on_plan(*best_);
    }
    if (options_.target && sign * best_->score <= sign * options_.target->score) ++good_;
    if (on_target()) stop_.request_stop();
    return true;
  }

 private:
  struct stopper {
    std::stop_source source;
    void operator()() { source.request_stop(); }
  };

  [[nodiscard]] static search_options with_stop(search_options limits, const std::stop_source& source) {
    limits.stop = source.get_token();
    return limits;
  }

  const reschedule_options& options_;
  std::size_t& count_;
  wall_time earlier_;
  std::stop_source stop_;
  std::stop_callback<stopper> forward_;
  search_budget budget_;
  std::optional<provisional_plan> best_;
  std::size_t good_ = 0;
};

}  // namespace railopt::crew::detail
