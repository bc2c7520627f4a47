#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace railopt::detail {

/// One step of a dive.
struct dive_step {
  double pace = 0;         ///< the share of the columns still to choose that it fixes
  std::size_t rounds = 0;  ///< of pricing afterwards
  double haste = 1;        ///< about how many times faster than was wanted
};

/// Lengthens a dive's steps just enough that it ends in time. A few hasty steps lose far more than many that are a
/// little quicker, so it plans all that remain at one speed. Costs are shares of the budget.
class dive_pacer {
 public:
  explicit dive_pacer(const dive_step& wanted)
      : wanted_{wanted}, usual_rounds_{std::min(wanted.rounds, most_hasty_rounds)} {}

  /// The step from `left` columns to choose, when the last took `rounds` at `cost` and `spare` is left to spend.
  [[nodiscard]] dive_step next(double left, std::size_t rounds, double cost, double spare) {
    const double unit = cost / cost_of(rounds, 1);
    if (first_left_ == 0) {
      first_left_ = std::max(left, 1.0);
      unit_cost_ = unit;
    } else {
      unit_cost_ = (unit_cost_ + unit / size_at(left)) / 2;
      if (!hurried_) usual_rounds_ = rounds;
    }
    for (dive_step step = wanted_;; step = step_at(1.2 * step.haste)) {
      hurried_ = step.haste > 1;
      if (step.pace >= fastest_pace || unit_cost_ * cost_to_end(step, left) <= spare) return step;
    }
  }

 private:
  static constexpr std::size_t most_hasty_rounds = 8;
  static constexpr double fewest_rounds = 2;
  static constexpr double fastest_pace = 0.25;

  /// Choosing the columns to fix costs about as much as a round.
  [[nodiscard]] static double cost_of(std::size_t rounds, double size) {
    return (static_cast<double>(rounds) + 1) * size;
  }

  /// Rounds get cheaper as rows are met.
  [[nodiscard]] double size_at(double left) const { return 0.3 + 0.7 * left / first_left_; }

  [[nodiscard]] dive_step step_at(double haste) const {
    const auto full = static_cast<double>(std::clamp<std::size_t>(wanted_.rounds, 1, most_hasty_rounds));
    const double rounds = std::round(std::max(full / std::sqrt(haste), std::min(full, fewest_rounds)));
    return {std::max(wanted_.pace, 0.02) * haste * rounds / full, static_cast<std::size_t>(rounds), haste};
  }

  [[nodiscard]] double cost_to_end(const dive_step& step, double left) const {
    const std::size_t rounds = step.haste == 1 ? usual_rounds_ : step.rounds;
    double cost = 0;
    for (; left * step.pace >= 2; left -= std::floor(left * step.pace)) cost += cost_of(rounds, size_at(left));
    return cost + left * cost_of(rounds, size_at(left / 2));
  }

  dive_step wanted_;
  std::size_t usual_rounds_;  ///< of a step without haste, in which pricing may run dry early
  double first_left_ = 0;
  double unit_cost_ = 0;
  bool hurried_ = false;  ///< whether the last step was
};

}  // namespace railopt::detail
