#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "railopt/colgen/detail/row_ledger.hpp"
#include "railopt/colgen/pricing.hpp"
#include "railopt/core/search.hpp"
#include "railopt/core/thread_pool.hpp"

namespace railopt::detail {

/// A copy of the pricer for each thread. Copying the team copies one pricer, and no threads.
template <column_pricer Pricer>
class pricing_team {
 public:
  using result = pricing_result<typename Pricer::payload_type>;

  explicit pricing_team(const Pricer& pricer) : pricers_{pricer} {}
  pricing_team(const pricing_team& other) : pricers_{other.pricers_.front()} {}
  pricing_team(pricing_team&&) noexcept = default;
  pricing_team& operator=(const pricing_team&) = delete;
  pricing_team& operator=(pricing_team&&) noexcept = default;
  ~pricing_team() = default;

  [[nodiscard]] std::span<Pricer> pricers() { return pricers_; }

  /// One result for each part, in order, whichever thread found it.
  [[nodiscard]] std::vector<result> price(std::span<const double> duals, pricing_effort effort,
                                          const search_budget& budget) {
    std::size_t parts = 1;
    if constexpr (partitioned_pricer<Pricer>) parts = pricers_.front().parts();
    const auto threads =
        static_cast<unsigned>(std::max<std::size_t>(std::min<std::size_t>(budget.options().threads, parts), 1));
    if (!pool_ || pool_->size() != threads) pool_ = std::make_unique<thread_pool>(threads);
    while (pricers_.size() < threads) pricers_.push_back(Pricer{pricers_.front()});
    std::vector<result> results(parts);
    const std::uint64_t round = ++round_ + (budget.options().seed << 32U);
    pool_->for_each(parts, [&](std::size_t part, unsigned worker) {
      if (budget.interrupted()) return;
      results[part] = pricers_[worker].price({duals, part, effort, [&budget] { return budget.interrupted(); }, round});
    });
    return results;
  }

 private:
  std::vector<Pricer> pricers_;
  std::unique_ptr<thread_pool> pool_;
  std::uint64_t round_ = 0;
};

/// A lower bound on what the rest of a solution costs, from any duals within their ranges, if pricing proved one.
template <std::semiregular Payload>
[[nodiscard]] std::optional<double> dual_bound(const row_ledger& ledger, std::span<const double> duals,
                                               std::span<const pricing_result<Payload>> results) {
  double value = 0;
  for (std::size_t row = 0; row < ledger.size(); ++row) {
    if (duals[row] != 0 && duals[row] != -unbounded) {
      value += duals[row] * (duals[row] > 0 ? ledger.need(row) : ledger.room(row));
    }
  }
  // Lagrange charges each part's best column as often as it can be used. Farley scales the duals until they are
  // feasible.
  double lagrange = value;
  double scale = 1;
  for (const pricing_result<Payload>& part : results) {
    if (!part.least_reduced_cost) return std::nullopt;
    const double gain = -*part.least_reduced_cost;
    if (part.least_cost.value_or(0) <= 0) scale = unbounded;
    if (gain <= 0 || (gain < row_tolerance && !part.most_columns && !part.least_cost)) continue;
    lagrange -= gain * part.most_columns.value_or(unbounded);
    if (scale < unbounded) scale = std::max(scale, 1 + gain / *part.least_cost);
  }
  const double best = scale < unbounded ? std::max(lagrange, value / scale) : lagrange;
  return best > -unbounded ? std::optional{best} : std::nullopt;
}

}  // namespace railopt::detail
