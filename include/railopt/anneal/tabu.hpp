#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "railopt/anneal/anneal.hpp"

namespace railopt {

/// What `tabu_search` walks over. `neighbours` offers each move with an estimate of the cost after it. A trait is any
/// number that stands for a feature of a solution: `gained` lists those that a move would bring, and `lost` those that
/// it would take away.
template <class State>
concept tabu_state = std::copyable<typename State::move> &&
                     requires(State& state, const typename State::move& move, random_source& random,
                              void (&offer)(const typename State::move&, double), void (&visit)(std::uint64_t)) {
                       { state.cost() } -> std::convertible_to<double>;
                       { state.snapshot() } -> std::copyable;
                       state.neighbours(random, offer);
                       state.gained(move, visit);
                       state.lost(move, visit);
                       state.apply(move);
                     };

/// The limits and the memory of `tabu_search`.
struct tabu_options {
  search_options search;    ///< a unit of work is one move made; one thread is used
  int shortest_tenure = 3;  ///< a lost trait may not return for at least this many moves; not negative
  int longest_tenure = 8;   ///< and for at most this many; no less than the shortest
};

namespace detail {

/// When each trait may return. Traits share a slot now and then, which only forbids a move for a few steps.
class tabu_list {
 public:
  void forbid(std::uint64_t trait, std::uint64_t until) { until_[slot(trait)] = until; }
  [[nodiscard]] bool forbids(std::uint64_t trait, std::uint64_t now) const { return now < until_[slot(trait)]; }

 private:
  static constexpr unsigned bits = 14;
  static std::size_t slot(std::uint64_t trait) { return (trait * 0x9e3779b97f4a7c15ULL) >> (64 - bits); }

  std::vector<std::uint64_t> until_ = std::vector<std::uint64_t>(std::size_t{1} << bits);
};

/// The most promising move that is allowed or promises to beat `record`, or else any. Chance breaks ties.
template <tabu_state State>
[[nodiscard]] std::optional<typename State::move> choose_move(State& state, const tabu_list& list, std::uint64_t now,
                                                              double record, random_source& random) {
  constexpr double last_resort = std::numeric_limits<double>::infinity();
  std::optional<typename State::move> chosen;
  double lowest = last_resort;
  std::size_t ties = 0;
  state.neighbours(random, [&](const typename State::move& move, double estimate) {
    if (estimate > lowest) return;
    bool forbidden = false;
    if (estimate >= record) state.gained(move, [&](std::uint64_t trait) { forbidden |= list.forbids(trait, now); });
    if (forbidden && lowest < last_resort) return;
    if (!forbidden && estimate < lowest) {
      lowest = estimate;
      ties = 0;
    }
    if (random.below(++ties) == 0) chosen = move;
  });
  return chosen;
}

}  // namespace detail

/// Tabu search on the caller's own state and thread: each step makes the most promising move that brings back no trait
/// lost in the last few steps, even if the cost rises. It ends at a limit, or at a state with no move. The state is
/// left where the search ended, and the result's `moves` is empty.
template <tabu_state State>
[[nodiscard]] anneal_result<solution_of<State>> tabu_search(State& state, const tabu_options& options = {}) {
  constexpr std::uint64_t steps_per_clock_reading = 32;
  search_budget budget{detail::with_an_end(options.search)};
  random_source random{options.search.seed};
  detail::tabu_list list;
  anneal_result<solution_of<State>> result{.best = state.snapshot(), .cost = static_cast<double>(state.cost())};
  while (result.steps < budget.options().work_limit) {
    if (result.steps % steps_per_clock_reading == 0 && budget.interrupted()) break;
    const auto move = detail::choose_move(state, list, result.steps, result.cost, random);
    if (!move) break;
    const auto tenure = static_cast<std::uint64_t>(random.between(options.shortest_tenure, options.longest_tenure));
    const std::uint64_t until = ++result.steps + tenure;
    state.lost(*move, [&](std::uint64_t trait) { list.forbid(trait, until); });
    state.apply(*move);
    budget.spend();
    if (const auto cost = static_cast<double>(state.cost()); cost < result.cost) {
      result.best = state.snapshot();
      result.cost = cost;
      budget.report("tabu search", cost);
    }
  }
  return result;
}

}  // namespace railopt
