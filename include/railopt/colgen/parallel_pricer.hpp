#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "railopt/colgen/pricing.hpp"
#include "railopt/core/search.hpp"
#include "railopt/core/thread_pool.hpp"

namespace railopt {

/// Prices all parts of a pricer at the same duals, with a copy of the pricer for each thread. Copying it copies one
/// pricer, and no threads.
template <column_pricer Pricer>
class parallel_pricer {
 public:
  /// What pricing one part gives.
  using result = pricing_result<typename Pricer::payload_type>;

  /// Copies the pricer. No thread starts before the first `price`.
  explicit parallel_pricer(const Pricer& pricer) : pricers_{pricer} {}
  /// Copies the other's first pricer, and counts its rounds from the start again.
  parallel_pricer(const parallel_pricer& other) : pricers_{other.pricers_.front()} {}
  /// Takes over the pricers and the threads. The other may then only be assigned to or destroyed.
  parallel_pricer(parallel_pricer&&) noexcept = default;
  /// There is no copy assignment, since a pricer need not have one.
  parallel_pricer& operator=(const parallel_pricer&) = delete;
  /// Ends its own threads, and takes over the other's pricers and threads.
  parallel_pricer& operator=(parallel_pricer&&) noexcept = default;
  /// Ends its threads, and waits for them.
  ~parallel_pricer() = default;

  /// One for each thread that has priced so far. Change them all alike.
  [[nodiscard]] std::span<Pricer> pricers() { return pricers_; }

  /// One result for each part, in order, whichever thread found it. It takes the threads and the seed from the budget,
  /// and spends none of it. The parts that an interruption cuts off have empty results. `proof_wanted` and `open` are
  /// passed on in each `pricing_request`.
  [[nodiscard]] std::vector<result> price(std::span<const double> duals, pricing_effort effort,
                                          const search_budget& budget, bool proof_wanted = true,
                                          const open_rows* open = nullptr) {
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
      const auto interrupted = [&budget] { return budget.interrupted(); };
      results[part] = pricers_[worker].price({duals, part, effort, interrupted, round, proof_wanted, open});
    });
    return results;
  }

 private:
  std::vector<Pricer> pricers_;
  std::unique_ptr<thread_pool> pool_;
  std::uint64_t round_ = 0;
};

}  // namespace railopt
