#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "railopt/yard/depot/detail/router.hpp"
#include "railopt/yard/depot/detail/spells.hpp"

namespace railopt::yard::detail::depot {

/// Prices the cells by the volume algorithm (Barahona and Anbil, 2000). Whatever the prices, the tours' cheapest paths
/// less the worth of all capacity are a bound. It comes close to the linear program's long before the simplex method
/// does, which has to spread each price over a stay's instants one column at a time.
class price_ascent {
 public:
  explicit price_ascent(const model& whole)
      : model_{whole}, prices_(whole.depot.cells()), trial_{prices_}, direction_{prices_} {}

  /// Where moving is free, a set dodges any price on a few instants, and no small step gains. So try one price on each
  /// whole spell in which a team or a work track is wanted.
  void price_spells(parallel_router& routers, search_budget& budget) {
    for (const spell& busy : job_spells(model_)) {
      for (const double price : busy.prices) {
        if (budget.exhausted()) break;
        trial_ = prices_;
        std::fill_n(&trial_[busy.first_cell], busy.cells, price);
        budget.spend(model_.tours.size());
        const double value = evaluate(routers).first;
        if (value <= bound_ + 1e-9) break;
        bound_ = value;
        prices_ = trial_;
      }
    }
    trial_ = prices_;
  }

  /// Routes every tour once, and moves the prices. `ceiling` is the cost of a known schedule, or `forbidden`.
  void step(parallel_router& routers, double ceiling) {
    const auto [value, excess] = evaluate(routers);
    if (value == forbidden) {
      bound_ = forbidden;
      return;
    }
    turn(excess, value);
    advance(ceiling);
  }

  [[nodiscard]] bool settled() const { return stride_ < least_stride || bound_ == forbidden; }
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] std::span<const double> prices() const { return prices_; }
  /// Each tour's cheapest path in the last few steps.
  [[nodiscard]] const std::deque<std::vector<path>>& recent_paths() const { return recent_; }

 private:
  static constexpr double least_stride = 1e-3;
  static constexpr double newest_share = 0.1;
  static constexpr std::size_t remembered_steps = 30;
  static constexpr int patience = 10;

  /// The bound at the trial prices, and by how much the cheapest paths overfill each cell.
  std::pair<double, std::vector<double>> evaluate(parallel_router& routers) {
    std::vector<std::optional<priced_path>> found =
        routers.route_all(trial_, [](std::size_t) { return routing_terms{}; });
    std::vector<double> excess(trial_.size());
    double value = 0;
    for (std::size_t cell = 0; cell < excess.size(); ++cell) {
      excess[cell] = -model_.depot.resource_at(cell).capacity;
      value += trial_[cell] * excess[cell];
    }
    if (recent_.size() == remembered_steps) recent_.pop_front();
    recent_.emplace_back();
    for (std::optional<priced_path>& cheapest : found) {
      if (!cheapest) return {forbidden, {}};
      value += cheapest->price;
      for (const auto [cell, amount] : cheapest->way.uses) excess[cell] += amount;
      recent_.back().push_back(std::move(cheapest->way));
    }
    return {value, std::move(excess)};
  }

  [[nodiscard]] bool may_move(std::size_t cell) const {
    return direction_[cell] > 0 ? prices_[cell] < model_.depot.resource_at(cell).excess_price : prices_[cell] > 0;
  }

  void turn(const std::vector<double>& excess, double value) {
    const double share = bound_ == -forbidden ? 1 : newest_share;
    double agreement = 0;
    for (std::size_t cell = 0; cell < excess.size(); ++cell) {
      direction_[cell] += share * (excess[cell] - direction_[cell]);
      if (may_move(cell)) agreement += direction_[cell] * excess[cell];
    }
    if (value > bound_ + 1e-9 * (1 + std::abs(value))) {
      bound_ = value;
      prices_ = trial_;
      failures_ = 0;
      if (agreement >= 0) stride_ = std::min(stride_ * 1.1, 2.0);
    } else if (++failures_ % patience == 0) {
      stride_ *= 0.66;
    }
  }

  void advance(double ceiling) {
    double norm = 0;
    for (std::size_t cell = 0; cell < prices_.size(); ++cell) {
      if (may_move(cell)) norm += direction_[cell] * direction_[cell];
    }
    const double hope = std::min(0.05 * std::abs(bound_ + model_.fixed_cost), ceiling - bound_) + model_.typical_cost;
    const double length = stride_ * hope / std::max(norm, 1e-3);
    for (std::size_t cell = 0; cell < prices_.size(); ++cell) {
      trial_[cell] =
          std::clamp(prices_[cell] + length * direction_[cell], 0.0,
                     std::min(model_.depot.resource_at(cell).excess_price, most_price * model_.typical_cost));
    }
  }

  static constexpr double most_price = 1e7;  ///< where no schedule exists, prices would grow without end

  const model& model_;
  std::vector<double> prices_;
  std::vector<double> trial_;
  std::vector<double> direction_;
  std::deque<std::vector<path>> recent_;
  double bound_ = -forbidden;
  double stride_ = 0.1;
  int failures_ = 0;
};

}  // namespace railopt::yard::detail::depot
