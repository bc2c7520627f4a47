#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <string_view>
#include <tuple>
#include <vector>

#include "railopt/anneal/anneal.hpp"
#include "railopt/train/detail/further_moves.hpp"

#ifndef TUNE
#define TUNE(name, value) (value)
#endif

namespace railopt::train::detail {

/// Temperature 20, times 0.97 after each 10 of 400 generations.
struct paper_cooling {
  static constexpr std::uint64_t generations = 400;

  [[nodiscard]] double operator()(double share) const {
    return 20 * std::pow(0.97, std::floor(share * generations / 10));
  }
};

/// One generation of the paper: draws until it has a change that can be made, with the means of its stage.
struct paper_generation {
  std::string_view name;
  std::size_t means = 3;  ///< two kinds of order and track; 4 adds stock, and 5 cancellation

  bool apply(schedule& plan, random_source& random, double highest) const {
    constexpr tactics style{.as_in_paper = true};
    for (int tries = 0; tries < 100; ++tries, plan.undo()) {
      const std::size_t drawn = random.below(means);
      if (drawn == 0   ? swap_departures{style}.apply(plan, random, highest)
          : drawn == 1 ? swap_arrivals{style}.apply(plan, random, highest)
          : drawn == 2 ? change_track{style}.apply(plan, random, highest)
          : drawn == 3 ? change_stock{style}.apply(plan, random, highest)
                       : cancel{style}.apply(plan, random, highest)) {
        return true;
      }
    }
    return false;
  }
};

/// Anneals from the forecast. A unit of work is one move tried.
class search {
 public:
  /// `forecast` and the budget must outlive this. No plan weighs less than `bound`.
  search(const schedule& forecast, double bound, search_budget& budget)
      : forecast_{forecast},
        claims_{forecast.breaches().claims()},
        budget_{budget},
        random_{budget.options().seed},
        unit_{claims_.typical_weight()},
        bound_{bound},
        best_{forecast.snapshot()} {
    budget_.report("no action", best_.weight, bound_);
  }

  [[nodiscard]] schedule as_in_paper() {
    search_options limits = budget_.portion();
    limits.work_limit = std::min(limits.work_limit, paper_cooling::generations);
    schedule plan = forecast_;
    const std::tuple moves{staged{paper_generation{"order and track", 3}, 1.0, 0.0, 0.25},
                           staged{paper_generation{"stock too", 4}, 1.0, 0.25, 0.5},
                           staged{paper_generation{"cancellation too", 5}, 1.0, 0.5}};
    account(anneal_in_place(plan, moves, anneal_options<paper_cooling>{.search = limits, .steps_per_temperature = 10},
                            [this](const outcome& found, double) { offer(found, "annealing"); }));
    return {best_.chosen, claims_};
  }

  [[nodiscard]] schedule in_full() {
    const prices guided{TUNE(CH, 0.02) * unit_, TUNE(DL, 0.002) / 60 * unit_};
    schedule plan = forecast_;
    plan.set_prices(guided);
    outcome current = best_;
    if (!proved())
      current = cool(plan, TUNE(S1, 0.5), {TUNE(T0, 10) * unit_, TUNE(T1, 0.3) * unit_}, TUNE(R1, 1), "annealing");
    for (int rounds = TUNE(RND, 4); rounds > 0 && !proved() && !budget_.exhausted(); --rounds) {
      plan = {current.chosen, claims_};
      plan.set_prices(guided);
      current =
          cool(plan, 1 / (rounds + TUNE(REST, 1.0)), {TUNE(T2, 4) * unit_, TUNE(T1, 0.3) * unit_}, 1, "reheating");
    }
    plan = {best_.chosen, claims_};
    plan.set_prices({.change = TUNE(CH2, 0.02) * unit_});
    if (!settled() && !budget_.exhausted()) {
      cool(plan, proved() ? 0.05 : 0.9, {TUNE(T3, 0.4) * unit_, TUNE(T4, 0.005) * unit_}, 1, "polishing");
      plan = {best_.chosen, claims_};
    }
    tidy(plan);
    budget_.report("tidying", plan.breaches().weight(), bound_);
    return plan;
  }

  [[nodiscard]] const std::vector<move_statistics>& statistics() const { return statistics_; }

 private:
  [[nodiscard]] double tolerance() const { return 1e-7 * unit_; }
  [[nodiscard]] bool proved() const { return best_.weight <= bound_ + tolerance(); }
  [[nodiscard]] bool settled() const { return proved() && best_.changes == 0; }

  [[nodiscard]] bool better(double weight, int changes, const outcome& than) const {
    return weight < than.weight - tolerance() || (weight <= than.weight + tolerance() && changes < than.changes);
  }

  void offer(const outcome& found, std::string_view phase) {
    if (!better(found.weight, found.changes, best_)) return;
    best_ = found;
    budget_.report(phase, best_.weight, bound_);
  }

  void account(const anneal_result<outcome>& run) {
    budget_.spend(run.steps);
    statistics_.resize(run.moves.size());
    for (std::size_t at = 0; at < run.moves.size(); ++at) statistics_[at] += run.moves[at];
  }

  /// The mildest means come first. Waits are placed last, since a hold goes stale when the order around it changes.
  [[nodiscard]] auto moves(bool first_run) const {
    const model& facts = forecast_.facts();
    const tactics style{.leeway = TUNE(LEE, 15) * unit_};
    const auto planned = static_cast<std::size_t>(std::ranges::count(facts.trains, false, &train_facts::extra));
    const auto only_if = [](bool useful, double weight) { return useful ? weight : 0.0; };
    const bool stops =
        std::ranges::any_of(facts.calls, [](const call_facts& call) { return call.lost_stopping.has_value(); });
    const double stage = first_run ? 0.01 : 0.0;
    return std::tuple{staged{swap_departures{style}, TUNE(W1, 1.)},
                      staged{swap_arrivals{style}, TUNE(W2, 1.)},
                      staged{change_track{style}, TUNE(W3, 1.)},
                      staged{reroute_trains{style}, TUNE(W6, 2.)},
                      staged{undo_change{style}, TUNE(W10, 2.)},
                      staged{change_stock{style}, TUNE(W4, 1.), stage},
                      staged{cancel{style}, only_if(!facts.flexible.empty(), TUNE(W5, 2.)), 2 * stage},
                      staged{hold_for_frequency{style}, only_if(!claims_.bands().empty(), TUNE(W7, 0.3)), stage},
                      staged{hold_for_connection{style}, TUNE(W8, 0.3), stage},
                      staged{add_stop{style}, only_if(stops, 0.3), stage},
                      staged{add_train{style, planned}, only_if(planned < facts.trains.size(), 0.2), 2 * stage},
                      staged{wait_sooner{style}, TUNE(W9, 1.), TUNE(F9, 0.3)}};
  }

  outcome cool(const schedule& start, double share, geometric_cooling cooling, std::size_t runs_a_thread,
               std::string_view phase) {
    anneal_options<> options{.search = budget_.portion(share), .cooling = cooling, .steps_per_temperature = 4};
    options.search.seed = random_();
    options.runs = runs_a_thread * std::max(options.search.threads, 1U);
    if (!proved()) options.good_enough = bound_ + tolerance();
    anneal_result<outcome> run =
        anneal(start, moves(statistics_.empty()), options, [&](const outcome& found, double) { offer(found, phase); });
    account(run);
    return std::move(run.best);
  }

  /// Takes back every change that does not help, until a whole pass finds none.
  void tidy(schedule& plan) {
    constexpr int attempts = 6;  // taking back involves chance
    for (bool again = true; again;) {
      again = false;
      const std::vector<pert_event> events(plan.changed_events().begin(), plan.changed_events().end());
      for (const pert_event event : events) {
        if (budget_.time_left() <= wall_time{}) return;
        for (std::uint32_t kind = 1; kind < unfinished; kind <<= 1U) {
          for (int attempt = 0; attempt < attempts && (plan.deviations(event) & kind) != 0; ++attempt) {
            again = try_taking_back(plan, event, static_cast<deviation>(kind)) || again;
          }
        }
      }
    }
  }

  bool try_taking_back(schedule& plan, pert_event event, deviation kind) {
    if (!take_back(plan, event, kind, random_, plan.cost() + 15 * unit_) ||
        !better(plan.breaches().weight(), plan.change_count(), best_)) {
      plan.undo();
      return false;
    }
    plan.commit();
    best_ = plan.snapshot();
    return true;
  }

  const schedule& forecast_;
  const claim_index& claims_;
  search_budget& budget_;
  random_source random_;
  double unit_;
  double bound_;
  outcome best_;
  std::vector<move_statistics> statistics_;
};

}  // namespace railopt::train::detail
