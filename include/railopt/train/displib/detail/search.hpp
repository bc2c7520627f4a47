#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "railopt/anneal/anneal.hpp"
#include "railopt/core/thread_pool.hpp"
#include "railopt/train/displib/detail/construction.hpp"
#include "railopt/train/displib/detail/fusion.hpp"
#include "railopt/train/displib/detail/moves.hpp"

namespace railopt::train::displib::detail {

/// Told of solutions and their costs as they are found, from any thread.
using solution_sink = std::function<void(const timed_routes&, cost)>;

/// Anneals several solutions side by side, in rounds. After each round their gains are fused.
class population {
 public:
  population(const instance& given, search_budget& budget, solution_sink sink)
      : given_{given},
        budget_{budget},
        sink_{std::move(sink)},
        pool_{budget.options().threads},
        random_{budget.options().seed} {
    while (builders_.size() < pool_.size()) builders_.emplace_back(given, random_.split());
  }

  /// One attempt at a new solution on each thread. False while there is none at all.
  bool build() {
    std::vector<std::optional<timed_routes>> built(builders_.size());
    pool_.for_each(built.size(), [&](std::size_t number, unsigned /*thread*/) {
      built[number] = builders_[number].attempt(budget_);
    });
    budget_.spend(built.size() * given_.trains.size());
    for (const std::optional<timed_routes>& routes : built) {
      if (routes) adopt(*routes);
    }
    return !chains_.empty();
  }

  void adopt(const timed_routes& routes) {
    best_ = chains_.empty() ? routes : fuse(given_, best_, routes);
    chains_.push_back({routes, routes, price_of(given_, routes)});
    announce();
  }

  /// Uses up the budget, unless the cost falls to `good_enough`. Precondition: there is a solution.
  const timed_routes& improve(cost good_enough) {
    good_enough_ = good_enough;
    const std::size_t size = std::max<std::size_t>(pool_.size(), 2);
    for (int tries = 0; tries < 12 && !finished() && budget_.share_used() < 0.05; ++tries) build();
    std::ranges::stable_sort(chains_, {}, &chain::price);
    chains_.resize(size, chain{chains_.front()});
    chains_.front().now = best_;
    for (int round = 0; round < rounds && !finished(); ++round) {
      anneal_chains(round);
      exchange();
    }
    return best_;
  }

 private:
  static constexpr int rounds = 20;

  struct chain {
    timed_routes now;
    timed_routes best;  ///< of the last round
    cost price = 0;     ///< of `best`
  };

  [[nodiscard]] bool finished() const { return lowest_ <= good_enough_ || budget_.exhausted(); }

  void announce() {
    lowest_ = price_of(given_, best_);
    sink_(best_, lowest_);
  }

  void anneal_chains(int round) {
    const geometric_cooling cooling{2 * given_.headway_cost, 0.15 * given_.headway_cost};
    const search_budget whole{budget_.portion(1.0 / (rounds - round))};
    std::vector<std::uint64_t> seeds(chains_.size());
    std::vector<std::uint64_t> steps(chains_.size());
    std::ranges::generate(seeds, std::ref(random_));
    pool_.for_each(chains_.size(), [&](std::size_t number, unsigned /*thread*/) {
      anneal_options<> options{.search = railopt::detail::limits_of_run(whole, number, chains_.size(), pool_.size()),
                               .cooling = {cooling(1.0 * round / rounds), cooling((round + 1.0) / rounds)},
                               .steps_per_temperature = 8,
                               .good_enough = static_cast<double>(good_enough_)};
      options.search.seed = seeds[number];
      dispatcher state{given_, chains_[number].now};
      auto run = anneal_in_place(
          state, std::tuple{staged{resolve_conflict{}}, staged{replan_group{}}}, options,
          [&](const timed_routes& routes, double /*cost*/) { sink_(routes, price_of(given_, routes)); });
      const cost price = price_of(given_, run.best);
      chains_[number] = {state.snapshot(), std::move(run.best), price};
      steps[number] = run.steps;
    });
    for (const std::uint64_t each : steps) budget_.spend(each);
  }

  /// The worst chain goes on from the fusion of all.
  void exchange() {
    for (const chain& each : chains_) best_ = fuse(given_, fuse(given_, each.best, best_), each.now);
    announce();
    std::ranges::stable_sort(chains_, {}, &chain::price);
    timed_routes fused = chains_.front().now;
    for (const chain& each : chains_) fused = fuse(given_, std::move(fused), each.now);
    chains_.back().now = std::move(fused);
  }

  const instance& given_;
  search_budget& budget_;
  solution_sink sink_;
  thread_pool pool_;
  random_source random_;
  std::vector<construction> builders_;
  std::vector<chain> chains_;
  timed_routes best_;
  cost lowest_ = 0;
  cost good_enough_ = 0;
};

}  // namespace railopt::train::displib::detail
