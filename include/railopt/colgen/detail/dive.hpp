#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <unordered_set>
#include <utility>
#include <vector>

#include "railopt/colgen/detail/dive_pacer.hpp"
#include "railopt/colgen/detail/rounding.hpp"
#include "railopt/colgen/relaxation.hpp"
#include "railopt/core/random.hpp"

namespace railopt::detail {

struct dive_settings {
  relaxation_goal first;       ///< before anything is fixed
  relaxation_goal step;        ///< after each fixing
  double pace = 0;             ///< the share of the columns still to choose that a step fixes, if that is more than one
  std::size_t backtracks = 0;  ///< how often a dead end is undone
  double cutoff = unbounded;   ///< a relaxation that costs this much is a dead end
  double share = 1;            ///< of what is left of the budget, within which it takes longer steps to end
  bool free_columns_last = false;
  bool undo_dearest_step = false;
  bool whole_columns_last = false;  ///< those that the relaxation takes in full stay open, and can give way to a guess
  double noise = 0;                 ///< the most by which a column's rank is lowered at random, as a share
  std::uint64_t seed = 0;
  std::function<void()> on_step;
};

[[nodiscard]] inline dive_settings settings_for(const dive_stage& stage, pricing_effort effort) {
  const auto goal = [&](std::size_t rounds) {
    return relaxation_goal{.effort = effort,
                           .tolerance = stage.tolerance,
                           .rounds = rounds,
                           .least_effort = effort,
                           .dual_step = stage.dual_step};
  };
  return {.first = goal(stage.first_rounds),
          .step = goal(stage.rounds),
          .pace = stage.pace,
          .backtracks = stage.backtracks,
          .free_columns_last = stage.free_columns_last,
          .undo_dearest_step = stage.undo_dearest_step};
}

template <column_pricer Pricer, any_master_policy Master>
[[nodiscard]] rated_solution<typename Pricer::payload_type> rounded(const relaxation<Pricer, Master>& relaxed) {
  selection<typename Pricer::payload_type> choice{relaxed.rows(), relaxed.options(), relaxed.fixed()};
  choice.complete(relaxed.columns());
  return std::move(choice).finish();
}

/// Fixes the columns that the relaxation uses most and generates more, until nothing is left to choose. At a dead end
/// it goes back, and chooses otherwise.
template <column_pricer Pricer, any_master_policy Master>
class dive {
 public:
  using payload_type = typename Pricer::payload_type;

  dive(relaxation<Pricer, Master>& relaxed, const dive_settings& settings)
      : relaxed_{relaxed}, settings_{settings}, step_{settings.pace, settings.step.rounds}, pacer_{step_} {}

  /// The dive will not guess this column, though it takes it where the relaxation does in full.
  void shun(const column<payload_type>& item) { shunned_.insert(fingerprint(item)); }

  /// The best solution met, which may be no better than the cutoff. Cut short, it rounds what it has.
  [[nodiscard]] rated_solution<payload_type> run(search_budget& budget) {
    double before = budget.share_used();
    const double allowance = (1 - before) * settings_.share;
    const double due = before + allowance;
    std::size_t retreats = 0;
    bool hopeless = false;  // the relaxation missed hard rows from the start, so that going back cannot help
    for (;;) {
      const std::uint64_t work = budget.work();
      relaxed_.solve(budget, levels_.empty() && retreats == 0 ? settings_.first : step_goal());
      if (settings_.on_step) settings_.on_step();
      if (budget.exhausted()) break;
      if (blocked() && !hopeless) {
        relaxation_goal harder = settings_.first;
        harder.effort = std::max(harder.effort, pricing_effort::thorough);
        relaxed_.solve(budget, harder);
      }
      const double now = budget.share_used();
      // The last steps are cheap and decide much, so they may run late while the budget lasts.
      const double spare = 0.85 * std::min(std::max(due - now, 0.2 * allowance), 1 - now);
      step_ = pacer_.next(columns_left(), budget.work() - work, now - std::exchange(before, now), spare);
      hopeless = hopeless || (levels_.empty() && blocked());
      const bool too_dear = relaxed_.objective() >= settings_.cutoff;
      if ((too_dear || (blocked() && !hopeless)) && retreats < settings_.backtracks && !levels_.empty()) {
        const std::size_t doubled = std::size_t{1} << std::min<std::size_t>(retreats++, 20);
        retreat(too_dear && settings_.undo_dearest_step ? levels_.size() - dearest_step() : doubled);
      } else if (too_dear || !advance()) {
        break;
      }
    }
    return rounded(relaxed_);
  }

 private:
  /// How things stood before a step.
  struct level {
    std::size_t fixed = 0;
    double objective = 0;
  };

  /// A hasty step leaves rows a little short, and has no time to spare for that.
  [[nodiscard]] bool blocked() const {
    return !(step_.haste > 1 ? relaxed_.rows_missed_by(0.25) : relaxed_.short_rows()).empty();
  }

  [[nodiscard]] double columns_left() const {
    double total = 0;
    for (const pooled_column<payload_type>& each : relaxed_.columns()) total += each.value;
    return total;
  }

  [[nodiscard]] bool hurried() const { return step_.haste > 3; }

  [[nodiscard]] relaxation_goal step_goal() const {
    relaxation_goal goal = settings_.step;
    goal.rounds = step_.rounds;
    if (hurried() || (step_.haste > 1 && goal.effort == pricing_effort::exact))
      goal.effort = goal.least_effort = pricing_effort::quick;
    return goal;
  }

  /// The place in `levels_` of the step that raised the relaxation's cost most.
  [[nodiscard]] std::size_t dearest_step() const {
    const auto rise = [&](std::size_t at) {
      return (at + 1 < levels_.size() ? levels_[at + 1].objective : relaxed_.objective()) - levels_[at].objective;
    };
    std::size_t dearest = 0;
    for (std::size_t at = 1; at < levels_.size(); ++at) dearest = rise(at) > rise(dearest) ? at : dearest;
    return dearest;
  }

  void retreat(std::size_t steps) {
    levels_.resize(levels_.size() - std::min(steps, levels_.size()) + 1);
    shun(*relaxed_.fixed()[levels_.back().fixed]);
    relaxed_.unfix_after(levels_.back().fixed);
    levels_.pop_back();
  }

  /// A column that does not help by itself is fixed only so often, since two that cancel could take turns for ever.
  bool worth_fixing(const selection<payload_type>& choice, const column<payload_type>& item) {
    return choice.helps(item) || (choice.may_be_balanced(item) && unhelpful_++ < 10 * relaxed_.rows().size());
  }

  /// The places in the pool of the columns to fix, the best first.
  [[nodiscard]] std::vector<std::size_t> ranked(std::span<const double> values, const selection<payload_type>& choice) {
    const auto pool = relaxed_.columns();
    std::vector<std::size_t> order;
    std::vector<double> ranks(values.size());
    for (std::size_t at = 0; at < values.size(); ++at) {
      if (values[at] <= 0.01 || (values[at] <= integral && shunned_.contains(fingerprint(*pool[at].item)))) continue;
      order.push_back(at);
      ranks[at] = (std::min(values[at], 1.0) + pool[at].value) * (1 - settings_.noise * random_.uniform());
    }
    std::ranges::stable_sort(order, std::greater{}, [&](std::size_t at) { return ranks[at]; });

    const auto waits = [&](std::size_t at) {
      return (settings_.free_columns_last && pool[at].item->cost == 0) ||
             (settings_.whole_columns_last && pool[at].value > integral);
    };
    const auto leads = [&](std::size_t at) { return !waits(at) && values[at] > 0.1 && choice.helps(*pool[at].item); };
    if (!hurried() && std::ranges::any_of(order, leads)) std::erase_if(order, waits);
    return order;
  }

  bool advance() {
    const double objective = relaxed_.objective();
    const std::vector<double> values = relaxed_.fixing_scores();
    const auto pool = relaxed_.columns();
    const std::size_t before = relaxed_.fixed().size();
    const auto quota =
        static_cast<std::size_t>(std::max(1.0, step_.pace * std::accumulate(values.begin(), values.end(), 0.0)));
    selection<payload_type> choice{relaxed_.rows(), relaxed_.options(), relaxed_.fixed()};
    std::size_t guesses = 0;
    for (const std::size_t at : ranked(values, choice)) {
      const bool sure = pool[at].value > integral;
      if (!sure && (guesses == quota || (relaxed_.fixed().size() > before && (step_.pace == 0 || values[at] < 0.55))))
        continue;
      for (double left = sure ? pool[at].value : 1; left > integral && worth_fixing(choice, *pool[at].item);
           left -= 1) {
        choice.choose(pool[at].item);
        relaxed_.fix(pool[at].item);
        guesses += sure ? 0 : 1;
      }
    }
    if (relaxed_.fixed().size() == before) return false;
    levels_.push_back({before, objective});
    return true;
  }

  static constexpr double integral = 0.98;

  relaxation<Pricer, Master>& relaxed_;
  const dive_settings& settings_;
  std::vector<level> levels_;
  std::unordered_set<std::uint64_t> shunned_;
  std::size_t unhelpful_ = 0;
  random_source random_{settings_.seed};
  dive_step step_;
  dive_pacer pacer_;
};

}  // namespace railopt::detail
