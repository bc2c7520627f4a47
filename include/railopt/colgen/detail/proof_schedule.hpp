#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "railopt/colgen/pricing.hpp"

namespace railopt::detail {

/// When to price exactly with an approximate master. Its duals never stand still, so cheaper pricing may never run dry.
class proof_schedule {
 public:
  void note_duals(std::span<const double> duals) {
    mean_duals_.resize(duals.size());
    const double weight = std::max(2.0 / static_cast<double>(++solves_ + 1), 0.1);
    for (std::size_t row = 0; row < duals.size(); ++row) {
      mean_duals_[row] = std::isfinite(duals[row]) ? std::lerp(mean_duals_[row], duals[row], weight) : 0;
    }
  }

  /// The later weigh more.
  [[nodiscard]] std::span<const double> mean_duals() const { return mean_duals_; }

  void note_cheap_round() { ++rounds_; }

  /// With the most that a column gained. True if that has stopped falling, and then it starts to watch anew.
  [[nodiscard]] bool stalls_at(double gain) {
    rounds_ = 0;
    idle_ = gain < 0.9 * least_gain_ ? 0 : idle_ + 1;
    least_gain_ = std::min(least_gain_, gain);
    if (idle_ < 6) return false;
    least_gain_ = unbounded;
    return true;
  }

  /// Exact rounds cost much less where they need prove nothing.
  [[nodiscard]] bool due(bool proof_wanted) const { return rounds_ >= (proof_wanted ? 15 : 4); }

 private:
  std::vector<double> mean_duals_;
  std::size_t solves_ = 0;
  std::size_t rounds_ = 0;
  std::size_t idle_ = 0;
  double least_gain_ = unbounded;
};

}  // namespace railopt::detail
