#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <iterator>
#include <optional>
#include <utility>
#include <vector>

#include "railopt/anneal/anneal.hpp"
#include "railopt/core/thread_pool.hpp"
#include "railopt/train/displib/detail/construction.hpp"
#include "railopt/train/displib/detail/recombination.hpp"

namespace railopt::train::displib::detail {

/// Told of solutions and their costs as they are found, from any thread.
using solution_sink = std::function<void(const timed_routes&, cost)>;

/// Anneals a state with the caller's moves, and tells the observer of new bests.
using annealer = std::function<anneal_result<timed_routes>(annealed_state&, const anneal_options<>&,
                                                           const std::function<void(const timed_routes&, double)>&)>;

/// Anneals many solutions side by side, in rounds. After each round their gains are recombined with the best and with
/// each other, and the worst are dropped. One chain, the elite, goes on from the best; the others stay until near the
/// end.
class population {
 public:
  population(const instance& given, search_budget& budget, annealer anneal, solution_sink sink)
      : given_{given},
        budget_{budget},
        anneal_{std::move(anneal)},
        sink_{std::move(sink)},
        pool_{budget.options().threads},
        width_{budget.options().work_limit == no_work_limit ? pool_.size() : default_anneal_runs},
        random_{budget.options().seed} {
    while (builders_.size() < width_) builders_.emplace_back(given, random_.split());
  }

  /// A few attempts at a new solution, side by side. False while there is none at all.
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
    best_ = chains_.empty() ? routes : splice(given_, best_, routes);
    chains_.push_back({.routes = routes, .price = price_of(given_, routes)});
    announce();
  }

  /// Uses up the budget, unless the cost falls to `good_enough`. Precondition: there is a solution.
  const timed_routes& improve(cost good_enough) {
    good_enough_ = good_enough;
    if (finished()) return best_;
    const double moves = moves_per_train();
    const auto heats = static_cast<int>(std::min(moves / 5000, 8.0));
    if (heats < 4) {
      fill(moves, 1);
      run_rounds(moves, 1);
    } else {
      run_heats(heats, moves);
    }
    tighten();
    announce();
    return best_;
  }

  [[nodiscard]] const std::vector<move_statistics>& statistics() const { return statistics_; }

 private:
  struct chain {
    timed_routes routes;     ///< the best that it has found
    timed_routes offspring;  ///< the best solution, with what the chain's last round can add to it
    cost price = 0;          ///< of `routes`
    bool elite = false;
    std::vector<move_statistics> statistics;  ///< of its last round
  };

  [[nodiscard]] bool finished() const { return lowest_ <= good_enough_ || budget_.exhausted(); }

  /// What the budget is likely to allow. It sizes the search, which a rough figure does well enough.
  [[nodiscard]] double moves_per_train() const {
    constexpr double moves_per_second = 7000;
    const search_options& limits = budget_.options();
    const double moves = limits.work_limit != no_work_limit
                             ? static_cast<double>(limits.work_limit)
                             : limits.time_limit.count() * pool_.size() * moves_per_second;
    return moves / static_cast<double>(given_.trains.size());
  }

  void announce() {
    lowest_ = price_of(given_, best_);
    sink_(best_, lowest_);
  }

  /// Splicing keeps each train's times, though the train that it waited for may now run otherwise.
  void tighten() { best_ = annealed_state{given_, best_}.snapshot(); }

  [[nodiscard]] static double breadth(double moves) { return std::clamp(0.33 * std::sqrt(moves), 2.0, 64.0); }

  /// Builds first solutions for a search of `share` of the whole budget, with so many moves for each train.
  void fill(double moves, double share) {
    const double until = (share < 1 ? budget_.share_used() : 0) + 0.04 * share;
    while (static_cast<double>(chains_.size()) < breadth(moves) + 20 && !finished() && budget_.share_used() < until)
      build();
  }

  /// A population settles early on which trains give way. So where there is time, several start afresh, and their
  /// winners meet in a final.
  void run_heats(int heats, double moves) {
    const double share = 0.7 / heats;
    std::vector<chain> winners;
    for (int heat = 0; heat < heats && !finished(); ++heat) {
      fill(moves * share, share);
      if (chains_.empty()) break;
      run_rounds(moves * share, share / (1 - heat * share));
      winners.push_back({.routes = best_, .price = lowest_});
      chains_.clear();
    }
    for (const chain& each : winners) best_ = splice(given_, best_, each.routes);
    announce();
    const double left = moves * (1 - budget_.share_used());
    for (std::size_t at = 0; !winners.empty() && static_cast<double>(at) < breadth(left); ++at) {
      chains_.push_back(winners[at % winners.size()]);
    }
    run_rounds(left, 1);
  }

  /// Uses `share` of what is left of the budget, which allows so many moves for each train.
  void run_rounds(double moves, double share) {
    const auto rounds = static_cast<int>(std::clamp(moves / 20, 4.0, 30.0));
    const geometric_cooling overall{2.0 * given_.headway_cost, 0.6 * given_.headway_cost};
    for (int round = 0; round < rounds && !finished(); ++round) {
      const double apart = std::max(0.0, 1 - round / (0.85 * rounds));
      select(2 + (breadth(moves) - 2) * apart, apart == 0);
      const double temperature = overall(1.0 * round / rounds);
      run_round(share / (rounds - share * round), {temperature, temperature * (round + 1 == rounds ? 0.1 : 0.4)});
    }
  }

  /// How differently two solutions share the cost among the trains.
  [[nodiscard]] double distance(const timed_routes& first, const timed_routes& second) const {
    double sum = 0;
    for (const train_id train : first.ids()) {
      const node_graph& graph = given_.trains[train];
      sum += static_cast<double>(std::abs(price_of(graph, first[train]) - price_of(graph, second[train])));
    }
    return sum;
  }

  /// Leaves about `wanted` chains, a multiple of the width. Those that are much like a cheaper one go first.
  void select(double wanted, bool only_elite) {
    const auto waves = static_cast<std::size_t>(std::max(std::round(wanted / static_cast<double>(width_)), 1.0));
    const std::size_t count = waves * width_;
    std::erase_if(chains_, [&](const chain& each) { return each.elite || only_elite; });
    std::ranges::stable_sort(chains_, {}, &chain::price);
    if (chains_.size() >= count) {
      double spread = 0;
      for (const chain& each : chains_) spread += distance(each.routes, chains_.front().routes);
      const double near = 0.4 * spread / static_cast<double>(chains_.size());
      auto distinct = chains_.begin();
      for (auto next = distinct; next != chains_.end(); ++next) {
        const auto alike = [&](const chain& each) { return distance(each.routes, next->routes) <= near; };
        if (std::none_of(chains_.begin(), distinct, alike)) std::rotate(distinct++, next, std::next(next));
      }
      chains_.resize(count - 1);
    }
    chains_.resize(count, {.routes = best_, .price = lowest_, .elite = true});
  }

  void run_round(double share, geometric_cooling cooling) {
    const search_budget whole{budget_.portion(share)};
    const std::uint64_t seed = random_();
    std::vector<std::uint64_t> steps(chains_.size());
    pool_.for_each(chains_.size(), [&](std::size_t number, unsigned /*thread*/) {
      if (budget_.interrupted()) return;
      search_options limits = whole.share_of_run(number, chains_.size(), pool_.size());
      limits.seed = random_source{seed + number}();
      steps[number] = advance(chains_[number], limits, cooling);
    });
    for (const std::uint64_t each : steps) budget_.spend(each);
    for (chain& each : chains_) {
      add_statistics(statistics_, std::exchange(each.statistics, {}));
      if (!each.offspring.empty()) best_ = splice(given_, std::exchange(each.offspring, {}), best_);
    }
    cross();
    cross();
    if (price_of(given_, best_) < lowest_) tighten();
    announce();
  }

  /// Splices each chain with another. A child that beats both replaces the one that it is more like.
  void cross() {
    std::vector<std::size_t> mates(chains_.size());
    for (std::size_t& mate : mates) mate = random_.below(chains_.size());
    std::vector<timed_routes> children(chains_.size());
    pool_.for_each(chains_.size(), [&](std::size_t number, unsigned /*thread*/) {
      const chain& mate = chains_[mates[number]];
      if (mates[number] == number || mate.elite || chains_[number].elite || budget_.interrupted()) return;
      children[number] = splice(given_, chains_[number].routes, mate.routes);
    });
    for (std::size_t number = 0; number < children.size(); ++number) {
      timed_routes& child = children[number];
      chain& first = chains_[number];
      chain& second = chains_[mates[number]];
      const cost price = price_of(given_, child);
      if (child.empty() || price >= std::min(first.price, second.price)) continue;
      if (price < price_of(given_, best_)) best_ = splice(given_, best_, child);
      chain& nearer = distance(child, first.routes) <= distance(child, second.routes) ? first : second;
      nearer = {.routes = std::move(child), .price = price};
    }
  }

  /// Gives the number of moves tried. It changes nothing but the chain.
  std::uint64_t advance(chain& own, const search_options& limits, geometric_cooling cooling) const {
    random_source random{~limits.seed};
    // Congested problems gain from more heat than light ones, so each run draws its own.
    const double heat = draw_factor(random, 4) / 2;
    const anneal_options<> options{.search = limits,
                                   .cooling = {heat * cooling.start, heat * cooling.end},
                                   .steps_per_temperature = 8,
                                   .good_enough = static_cast<double>(good_enough_)};
    annealed_state state{given_, own.routes};
    state.start_gleaning();
    auto run = anneal_(state, options,
                       [&](const timed_routes& routes, double /*cost*/) { sink_(routes, price_of(given_, routes)); });
    own.statistics = std::move(run.moves);
    own.routes = splice(given_, state.gleaned(), run.best);
    own.price = price_of(given_, own.routes);
    own.offspring = budget_.interrupted() ? own.routes : recombine(given_, best_, own.routes, random);
    return run.steps;
  }

  const instance& given_;
  search_budget& budget_;
  annealer anneal_;
  solution_sink sink_;
  thread_pool pool_;
  std::size_t
      width_;  ///< what the search is shaped for: the threads, unless a work limit promises the same result on any
  random_source random_;
  std::vector<construction> builders_;
  std::vector<chain> chains_;
  timed_routes best_;
  std::vector<move_statistics> statistics_;
  cost lowest_ = 0;
  cost good_enough_ = 0;
};

}  // namespace railopt::train::displib::detail
