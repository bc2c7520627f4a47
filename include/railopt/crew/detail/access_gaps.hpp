#pragma once

#include <algorithm>
#include <numeric>
#include <range/v3/action/sort.hpp>
#include <range/v3/action/unique.hpp>
#include <ranges>
#include <vector>

#include "railopt/crew/rules.hpp"

namespace railopt::crew::detail {

/// An access leg can be at any time, so the gap between it and its trip is a choice. A longer gap helps only by being
/// a break or holding a meal, which leaves a few lengths worth trying.
class access_gaps {
 public:
  explicit access_gaps(const problem& given) : meals_{given.rules.meals} {
    const labour_rules& rules = given.rules;
    by_day_ = {rules.transfer, std::max(rules.transfer, rules.least_break)};
    by_night_ = {std::max(rules.transfer, rules.sleep)};
    if (rules.breaks.total > by_day_.back()) by_day_.push_back(rules.breaks.total);

    // Beside another break, the gap may have to make up any part of the total.
    const seconds most = rules.breaks.total - rules.least_break;
    if (most <= by_day_[1]) return;
    const seconds unit = common_unit(given);
    const seconds stride = unit * ((most - by_day_[1]) / (unit * most_extra_lengths) + 1);
    complete_ = stride == unit;
    for (seconds gap = most; gap > by_day_[1]; gap -= stride) by_day_.push_back(gap);
  }

  /// Whether no other length can make a duty legal or cheaper.
  [[nodiscard]] bool complete() const { return complete_; }

  /// For a gap that ends at `departure`, and begins `lead` after sign-on.
  [[nodiscard]] std::vector<seconds> before(seconds departure, seconds lead, bool sleeps) const {
    std::vector<seconds> gaps = sleeps ? by_night_ : by_day_;
    for (const meal_window& meal : meals_.windows() | std::views::reverse) {
      if (meal.from + meal.length > departure || meal.from < departure - std::ranges::max(gaps) - lead) continue;
      gaps.push_back(std::max(gaps.front(), departure - std::min(departure, meal.to) + meal.length));
    }
    return distinct(std::move(gaps));
  }

  /// For a gap that begins at `arrival`, lasts until `earliest` at least, and ends `tail` before sign-off.
  [[nodiscard]] std::vector<seconds> after(seconds arrival, seconds earliest, seconds tail, bool sleeps) const {
    std::vector<seconds> gaps = sleeps ? by_night_ : by_day_;
    for (seconds& gap : gaps) gap = std::max(gap, earliest - arrival);
    for (const meal_window& meal : meals_.windows()) {
      if (meal.to - meal.length < arrival || meal.to > arrival + std::ranges::max(gaps) + tail) continue;
      gaps.push_back(std::max(gaps.front(), std::max(arrival, meal.from) + meal.length - arrival));
    }
    return distinct(std::move(gaps));
  }

 private:
  static constexpr int most_extra_lengths = 60;

  [[nodiscard]] static std::vector<seconds> distinct(std::vector<seconds> gaps) {
    return std::move(gaps) | ranges::actions::sort | ranges::actions::unique;
  }

  /// Every break is a multiple of this.
  [[nodiscard]] static seconds common_unit(const problem& given) {
    int unit = 0;
    const auto note = [&](std::initializer_list<seconds> times) {
      for (const seconds time : times) unit = std::gcd(unit, time.count());
    };
    note({given.rules.transfer, given.rules.least_break, given.rules.breaks.total, rail::one_day});
    for (const meal_window& meal : given.rules.meals) note({meal.from, meal.to, meal.length});
    for (const trip& piece : cut_trips(given)) {
      for (const leg& part : legs_of(given, piece, activity::work, 1)) note({part.departure, part.arrival});
    }
    return seconds{unit};
  }

  meal_rule meals_;
  std::vector<seconds> by_day_;
  std::vector<seconds> by_night_;
  bool complete_ = true;
};

}  // namespace railopt::crew::detail
