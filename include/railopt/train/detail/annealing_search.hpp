#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <mutex>
#include <optional>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "railopt/anneal/options.hpp"
#include "railopt/core/thread_pool.hpp"
#include "railopt/train/detail/platform_waits.hpp"
#include "railopt/train/detail/search_goal.hpp"
#include "railopt/train/detail/take_back.hpp"
#include "railopt/train/search_state.hpp"

namespace railopt::train::detail {

using plan_observer = std::function<void(const saved_plan&, double)>;
/// One cooling with some set of moves, so that only the inner loop is compiled for each set.
using cooling_run =
    std::function<anneal_result<saved_plan>(annealed_state&, const anneal_options<>&, const plan_observer&)>;

/// Anneals from the forecast. A unit of work is one move tried.
class annealing_search {
 public:
  /// `forecast` and the budget must outlive this. It serves for one search.
  annealing_search(const timed_plan& forecast, search_goal goal, cooling_run run, search_budget& budget)
      : forecast_{forecast},
        goal_{goal},
        run_{std::move(run)},
        budget_{budget},
        random_{budget.options().seed},
        unit_{goal.unit},
        runs_{runs_for(budget.options())},
        pool_{std::min(budget.options().threads, runs_)},
        workers_(runs_),
        best_{forecast.snapshot()},
        reported_{best_.weight} {
    budget_.report("no action", best_.weight, goal_.bound);
  }

  /// Goes on from this plan instead, if it is the better one.
  void resume_from(const timed_plan& start) { resumed_ = offer(start.snapshot()); }

  /// The paper's one cooling: temperature 20, times 0.97 after each 10 of 400 steps.
  [[nodiscard]] timed_plan as_in_paper() {
    anneal_options<> options{
        .search = budget_.portion(), .cooling = {20, 20 * std::pow(0.97, 40)}, .steps_per_temperature = 10};
    options.search.work_limit = std::min<std::uint64_t>(options.search.work_limit, 400);
    annealed_state& state = load(workers_.front(), best_, {});
    plan_of(state).set_cost_margin(timed_plan::no_ceiling);
    anneal_result<saved_plan> run = run_(state, options, [this](const saved_plan& found, double) {
      offer(found);
      report("annealing", found);
    });
    budget_.spend(run.steps);
    statistics_ = std::move(run.moves);
    return std::move(plan_of(load(workers_.front(), best_, {})));
  }

  /// Descents from the start, reheatings of the best of them, a cold run that sheds orders, and the tidying.
  [[nodiscard]] timed_plan in_full() {
    if (!proved(best_)) explore();
    if (best_.changes + best_.holds > 0) polish();
    timed_plan plan = std::move(plan_of(load(workers_.front(), best_, {.hold = 1e-7})));
    tidy(plan);
    if (!budget_.options().stop.stop_requested() || budget_.work() > 0) wait_at_platforms(plan, tolerance());
    budget_.report("tidying", plan.breaches().weight(), goal_.bound);
    return plan;
  }

  [[nodiscard]] const std::vector<move_statistics>& statistics() const { return statistics_; }

 private:
  /// What one run keeps from round to round.
  struct worker {
    std::optional<annealed_state> state;
    random_source random{0};
    double pace = 30'000;  ///< steps a second, in its last descent
    std::uint64_t steps = 0;
    std::vector<move_statistics> statistics;
    std::optional<saved_plan> best;  ///< if better than the best before the round
    std::vector<saved_plan> plans;   ///< that it works on in this round, and hands on to the next
  };

  /// Penalties and temperatures are in typical weights of a breach.
  struct cooling {
    std::string_view phase;
    geometric_cooling temperature;
    penalties added;
  };

  static constexpr std::size_t most_kept = 4;  ///< of one run's descents

  /// How many runs make a round. Under a work limit that alone decides it, so that threads do not change the plan.
  [[nodiscard]] static unsigned runs_for(const search_options& limits) {
    if (limits.work_limit == no_work_limit) return std::max(limits.threads, 1U);
    return 2 * static_cast<unsigned>(std::clamp<std::uint64_t>(limits.work_limit / 2'000'000, 1, 8));
  }

  [[nodiscard]] bool is_timed() const { return budget_.options().work_limit == no_work_limit; }
  [[nodiscard]] double tolerance() const { return 1e-7 * unit_; }
  [[nodiscard]] bool proved(const plan_figures& plan) const { return plan.weight <= goal_.bound + tolerance(); }

  [[nodiscard]] bool finished(const worker& own, const search_budget& budget) const {
    return budget.exhausted() || (own.best && proved(*own.best));
  }

  /// Less weight wins, then fewer orders, then less delay. Nothing that weighs more than the forecast does.
  [[nodiscard]] bool better(const plan_figures& plan, const plan_figures& than) const {
    if (plan.weight > std::max(forecast_.breaches().weight(), than.weight) + tolerance()) return false;
    const double gain = than.weight - plan.weight + goal_.order_weight * (than.changes - plan.changes);
    if (std::abs(gain) > tolerance()) return gain > 0;
    return std::pair{plan.changes + plan.holds, plan.delay} < std::pair{than.changes + than.holds, than.delay};
  }

  bool offer(const saved_plan& found) {
    if (!better(found, best_)) return false;
    best_ = found;
    return true;
  }

  void report(std::string_view phase, const saved_plan& found) {
    const std::scoped_lock lock{reporting_};
    if (found.weight >= reported_ - tolerance()) return;
    reported_ = found.weight;
    budget_.report(phase, found.weight, goal_.bound);
  }

  annealed_state& load(worker& own, const saved_plan& saved, penalties added) const {
    if (!own.state) own.state.emplace(forecast_);
    plan_of(*own.state).restore(saved);
    goal_.impose(plan_of(*own.state), added);
    return *own.state;
  }

  /// Each descent settles on its own choice of cancellations, which reheating seldom changes. So many are tried, and
  /// the rounds after them go on with ever fewer.
  void explore() {
    if (resumed_) {
      workers_.front().plans = {best_};
    } else {
      const saved_plan start = best_;
      round(0.45, [&](worker& own, search_budget& budget) { descend_often(own, start, budget); });
    }
    for (const auto& [kept, share, slope] : {std::tuple{most_kept, 0.5, 0.002 / 60}, {most_kept / 2, 0.72, 0.0}}) {
      if (proved(best_)) return;
      deal_out(kept);
      round(share, [this, added = penalties{change_penalty, slope, late_change_penalty}](
                       worker& own, search_budget& budget) { reheat(own, added, budget); });
    }
  }

  /// How many coolings of at least `length` steps there is time for, though always one, and fewer if they can be long.
  [[nodiscard]] std::size_t coolings_in(const search_budget& budget, const worker& own, double length) const {
    constexpr double most = 16;
    const search_options& limits = budget.options();
    const double whole = is_timed() ? limits.time_limit.count() * own.pace : static_cast<double>(limits.work_limit);
    return static_cast<std::size_t>(
        std::max(1.0, std::round((1 - budget.share_used()) * std::min(whole / length, most))));
  }

  void descend_often(worker& own, const saved_plan& start, search_budget& budget) {
    constexpr double length = 4500;
    // The last one would be cut too short with less than half the time of the one before.
    for (wall_time taken{}; !finished(own, budget) && (!is_timed() || budget.time_left() >= taken / 2);) {
      search_budget descent{budget.portion(1.0 / static_cast<double>(coolings_in(budget, own, length)))};
      own.plans.push_back(descend(own, start, descent));
      keep_best(own.plans, most_kept);
      budget.spend(descent.work());
      taken = descent.elapsed();
      if (taken > wall_time{}) own.pace = static_cast<double>(descent.work()) / taken.count();
    }
  }

  /// After a blockage nearly every claim is breached by so much that no one move mends it. So a descent first weighs
  /// each minute of delay heavily, which clears the line and makes the moves cheap, and only then turns to the claims.
  [[nodiscard]] saved_plan descend(worker& own, saved_plan plan, search_budget& budget) {
    constexpr std::uint64_t least_steps = 700;
    const auto shaped = [](double coldest, double per_minute, double overrun) {
      return cooling{"annealing", {1.5, coldest}, {change_penalty, per_minute / 60, late_change_penalty, 0, overrun}};
    };
    for (const auto& [how, share] : {std::pair{shaped(1, 0.15, 1), 0.3}, {shaped(0.5, 0.025, 0.3), 0.45}}) {
      const std::uint64_t goal = budget.work() + least_steps;
      plan = cool(own, plan, how, budget, share);
      if (own.best && proved(*own.best)) return plan;
      if (!is_timed() || budget.work() >= goal) continue;
      // The first moves are the slowest, and no later round makes up for too few of them, so they borrow its time.
      search_options more = budget_.portion(0.45);
      more.work_limit = goal - budget.work();
      search_budget borrowed{more};
      plan = cool(own, plan, how, borrowed, 1);
      budget.spend(borrowed.work());
    }
    return cool(own, plan, shaped(0.3, 0.004, 0), budget, 1);
  }

  /// Takes its plans by turns, and is hotter each time that it comes back to one.
  void reheat(worker& own, penalties added, search_budget& budget) {
    constexpr double length = 12'000;
    constexpr std::array hottest{2.0, 4.0, 8.0};
    const std::size_t count = own.plans.size();
    for (std::size_t turn = 0; !finished(own, budget); ++turn) {
      const std::size_t turns_left = std::max(coolings_in(budget, own, length), count - std::min(turn, count));
      const cooling how{"reheating", {hottest[turn / count % hottest.size()], 0.3}, added};
      saved_plan& plan = own.plans[turn % count];
      saved_plan found = cool(own, plan, how, budget, 1.0 / static_cast<double>(turns_left));
      if (rank(found) <= rank(plan)) plan = std::move(found);
    }
  }

  void polish() {
    constexpr cooling cold{
        "polishing", {0.4, 0.005}, {.change = change_penalty, .delay = 1e-5 / 60, .hold = change_penalty}};
    round(proved(best_) ? 0.05 : 0.75, [&](worker& own, search_budget& budget) { cool(own, best_, cold, budget, 1); });
  }

  [[nodiscard]] double rank(const plan_figures& plan) const {
    return plan.weight + (goal_.order_weight + change_penalty * unit_) * plan.changes;
  }
  void keep_best(std::vector<saved_plan>& plans, std::size_t count) const {
    std::ranges::stable_sort(plans, {}, [this](const saved_plan& plan) { return rank(plan); });
    while (plans.size() > count) plans.pop_back();
  }

  /// Shares the best `count` of all the runs' plans among them.
  void deal_out(std::size_t count) {
    std::vector<saved_plan> all;
    for (worker& own : workers_) std::ranges::move(std::exchange(own.plans, {}), std::back_inserter(all));
    // A plan that was passed on the way may be better than any at which a cooling ended.
    if (std::ranges::none_of(all, [&](const saved_plan& plan) { return rank(plan) <= rank(best_) + unit_; }))
      all.push_back(best_);
    keep_best(all, count);
    for (std::size_t at = 0; at < std::max(all.size(), workers_.size()); ++at) {
      workers_[at % workers_.size()].plans.push_back(all[at % all.size()]);
    }
  }

  /// Gives each run an equal part of a `share` of what is left. Their bests are compared in their order, whichever
  /// ends first.
  void round(double share, const std::function<void(worker&, search_budget&)>& work) {
    if (budget_.exhausted()) return;
    const search_budget whole{budget_.portion(share)};
    for (worker& own : workers_) own.random = random_source{random_()};
    pool_.for_each(runs_, [&](std::size_t run, unsigned /*thread*/) {
      search_budget budget{whole.share_of_run(run, runs_, pool_.size())};
      work(workers_[run], budget);
      workers_[run].steps = budget.work();
    });
    for (worker& own : workers_) {
      budget_.spend(own.steps);
      add_statistics(statistics_, std::exchange(own.statistics, {}));
      if (own.best) offer(*own.best);
      own.best.reset();
    }
  }

  /// Spends a `share` of what is left of the budget. Returns the plan of the least cost, penalties included.
  saved_plan cool(worker& own, const saved_plan& start, const cooling& how, search_budget& budget, double share) {
    annealed_state& state = load(own, start, how.added);
    anneal_options<> options{.search = budget.portion(share),
                             .cooling = {how.temperature.start * unit_, how.temperature.end * unit_},
                             .steps_per_temperature = 8};
    options.search.seed = own.random();
    if (!proved(best_)) options.good_enough = goal_.bound + tolerance();
    anneal_result<saved_plan> run = run_(state, options, [&](const saved_plan& found, double) {
      if (!better(found, own.best ? *own.best : best_)) return;
      own.best = found;
      report(how.phase, found);
    });
    budget.spend(run.steps);
    add_statistics(own.statistics, run.moves);
    return std::move(run.best);
  }

  /// Takes back every change that does not help, until a whole pass finds none.
  void tidy(timed_plan& plan) {
    constexpr int attempts = 6;  // taking back involves chance
    for (bool again = true; again;) {
      again = false;
      const std::vector<pert_event> events(plan.changed_events().begin(), plan.changed_events().end());
      for (const pert_event event : events) {
        if (budget_.time_left() <= wall_time{}) return;
        for (std::uint32_t kind = 1; kind < withdrawn; kind <<= 1U) {
          for (int attempt = 0; attempt < attempts && (plan.deviations(event) & kind) != 0; ++attempt) {
            again = try_taking_back(plan, event, static_cast<deviation>(kind)) || again;
          }
        }
      }
    }
  }

  bool try_taking_back(timed_plan& plan, pert_event event, deviation kind) {
    const plan_figures before = plan.figures();
    if (!take_back(plan, event, kind, random_, plan.cost()) || !better(plan.figures(), before)) {
      plan.undo();
      return false;
    }
    plan.commit();
    return true;
  }

  const timed_plan& forecast_;
  search_goal goal_;
  cooling_run run_;
  search_budget& budget_;
  random_source random_;
  double unit_;
  unsigned runs_;
  thread_pool pool_;
  std::vector<worker> workers_;
  saved_plan best_;
  bool resumed_ = false;
  std::mutex reporting_;
  double reported_;
  std::vector<move_statistics> statistics_;
};

}  // namespace railopt::train::detail
