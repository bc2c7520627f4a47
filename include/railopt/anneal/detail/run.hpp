#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>

#include "railopt/anneal/options.hpp"

namespace railopt::detail {

/// One cooling of one state.
template <anneal_state State, cooling_schedule Cooling, acceptance_rule Acceptance, anneal_move<State>... Moves>
class anneal_run {
 public:
  using result_type = anneal_result<solution_of<State>>;
  /// Called between temperatures with the result so far, and whether its best is new. Returns whether to go on.
  using supervisor = std::function<bool(const result_type&, bool)>;

  anneal_run(State& state, const std::tuple<staged<Moves>...>& moves, anneal_options<Cooling, Acceptance> options)
      : state_{state},
        moves_{moves},
        options_{std::move(options)},
        random_{options_.search.seed},
        cost_{static_cast<double>(state.cost())},
        lowest_{cost_},
        result_{.best = state.snapshot(), .cost = cost_} {
    std::apply(
        [this](const auto&... each) {
          result_.moves = {move_statistics{.name = std::string{std::string_view{each.move.name}}}...};
        },
        moves_);
  }

  result_type operator()(const supervisor& supervise) && {
    search_budget budget{options_.search};
    while (!finished() && !budget.interrupted() && supervise(result_, std::exchange(unreported_, false))) {
      const double share = budget.share_used();
      hold_at(options_.cooling(share), share);
      budget.spend(result_.steps - budget.work());
      if (result_.steps - saved_at_ >= save_interval) save_best();
    }
    save_best();
    supervise(result_, unreported_);
    return std::move(result_);
  }

 private:
  static constexpr std::uint64_t save_interval = 64;

  [[nodiscard]] bool finished() const {
    return result_.steps >= options_.search.work_limit || lowest_ <= options_.good_enough ||
           result_.steps - improved_at_ >= options_.patience;
  }

  void hold_at(double temperature, double share) {
    std::array<double, sizeof...(Moves)> ladder{};
    double total = 0.0;
    std::apply(
        [&](const auto&... each) {
          ladder = {(total += each.from <= share && share < each.until ? each.weight : 0.0)...};
        },
        moves_);
    const std::uint64_t first = result_.steps;
    do {
      ++result_.steps;
      const auto rung = std::ranges::upper_bound(ladder, random_.uniform() * total) - ladder.begin();
      dispatch(static_cast<std::size_t>(rung), temperature, std::index_sequence_for<Moves...>{});
    } while (result_.steps - first < options_.steps_per_temperature && !finished());
  }

  template <std::size_t... Number>
  void dispatch(std::size_t drawn, double temperature, std::index_sequence<Number...> /*all*/) {
    ((drawn == Number ? step(std::get<Number>(moves_).move, result_.moves[Number], temperature) : void()), ...);
  }

  template <anneal_move<State> Move>
  void step(Move& move, move_statistics& statistics, double temperature) {
    const double highest = options_.acceptance(cost_, temperature, random_);
    random_source replay = random_;
    ++statistics.tried;
    bool applied = apply(move, random_, highest);
    if (applied && lowest_ < result_.cost && cost_ < cost() && cost() <= highest) {
      // About to leave an unsaved best. Saving only now spares a snapshot at each step of a descent.
      state_.undo();
      save_best();
      applied = apply(move, replay, highest);
    }
    statistics.applied += applied ? 1 : 0;
    if (applied && cost() <= highest) {
      accept(statistics);
    } else {
      state_.undo();
    }
  }

  template <anneal_move<State> Move>
  bool apply(Move& move, random_source& random, double highest) {
    if constexpr (bounded_move<Move, State>) {
      return move.apply(state_, random, highest);
    } else {
      return move.apply(state_, random);
    }
  }

  void accept(move_statistics& statistics) {
    const double reached = cost();
    state_.commit();
    ++statistics.accepted;
    statistics.improved += reached < cost_ ? 1 : 0;
    cost_ = reached;
    if (cost_ < lowest_) {
      lowest_ = cost_;
      improved_at_ = result_.steps;
    }
  }

  void save_best() {
    if (lowest_ >= result_.cost) return;
    result_.best = state_.snapshot();
    result_.cost = lowest_;
    saved_at_ = result_.steps;
    unreported_ = true;
  }

  [[nodiscard]] double cost() { return static_cast<double>(state_.cost()); }

  State& state_;
  std::tuple<staged<Moves>...> moves_;
  anneal_options<Cooling, Acceptance> options_;
  random_source random_;
  double cost_;
  double lowest_;  ///< below the result's cost only while the state is at a best that is not yet saved
  result_type result_;
  std::uint64_t improved_at_ = 0;
  std::uint64_t saved_at_ = 0;
  bool unreported_ = false;
};

}  // namespace railopt::detail
