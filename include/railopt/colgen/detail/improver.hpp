#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "railopt/colgen/detail/dive.hpp"
#include "railopt/colgen/detail/neighbourhood.hpp"

namespace railopt::detail {

/// One thread of the search that re-solves parts of a solution.
template <column_pricer Pricer, master_policy Master>
class improver {
 public:
  using payload_type = typename Pricer::payload_type;
  using rated = rated_solution<payload_type>;
  using columns = std::vector<shared_column<payload_type>>;

  improver(const relaxation<Pricer, Master>& root, random_source random) : relaxed_{root}, random_{random} {}

  [[nodiscard]] const rated& current() const { return current_; }
  [[nodiscard]] const rated& best() const { return best_; }
  [[nodiscard]] std::uint64_t parts_tried() const { return parts_tried_; }

  /// Re-solves parts until it has done `rounds` of work. With `whole`, the first part is the whole solution.
  void run(const relaxation<Pricer, Master>& root, const neighbourhood<payload_type>& parts, const rated& start,
           double ceiling, search_budget& budget, std::uint64_t rounds, bool whole,
           const std::function<void()>& on_step) {
    const bool rough = root.rows().size() > root.options().approximate_above;
    best_ = current_ = start;
    changes_.clear();
    for (parts_tried_ = 0; std::max(budget.work(), parts_tried_) < rounds && !budget.exhausted(); ++parts_tried_) {
      const std::size_t size = current_.solution.columns.size();
      const double most = std::min(largest_part, static_cast<double>(size) + 2);
      const double least = std::min(smallest_part, most / 2);
      const auto count = std::exchange(whole, false)
                             ? size
                             : static_cast<std::size_t>(least * std::pow(most / least, random_.uniform()));
      const std::vector<bool> released = parts.pick(current_.solution, count, random_);
      relaxed_.go_back_to(root);
      for (std::size_t at = 0; at < released.size(); ++at) {
        if (released[at]) {
          relaxed_.add(current_.solution.columns[at]);
        } else {
          relaxed_.fix(current_.solution.columns[at]);
        }
      }
      const double cutoff = std::max(current_.merit + 1e-9, ceiling);
      const auto careful = [](std::size_t most_rounds) {
        return relaxation_goal{.effort = pricing_effort::thorough,
                               .tolerance = 0.003,
                               .rounds = most_rounds,
                               .least_effort = pricing_effort::thorough};
      };
      const dive_settings settings{.first = careful(15),
                                   .step = careful(count < size ? 3 : 6),
                                   .pace = count < size ? 0.1 : 0.05,
                                   .backtracks = rough ? 0U : 2U,
                                   .cutoff = cutoff,
                                   .may_hurry = true,
                                   .on_step = on_step};

      dive descent{relaxed_, settings};
      // Left to itself, a dive with exact duals would only find the same columns again.
      for (const pooled_column<payload_type>& each : relaxed_.columns()) {
        if (!rough && random_.chance(0.2)) descent.shun(*each.item);
      }
      rated found = descent.run(budget);
      if (found.merit > cutoff) continue;
      changes_.push_back({without(current_.solution.columns, found.solution.columns),
                          without(found.solution.columns, current_.solution.columns)});
      current_ = std::move(found);
      if (current_.merit < best_.merit) best_ = current_;
    }
  }

  /// Makes this thread's changes in another's solution, where they still apply and help.
  void replay(const relaxation<Pricer, Master>& root, rated& other) const {
    for (const change& made : changes_) {
      columns kept = without(other.solution.columns, made.removed);
      if (kept.size() + made.removed.size() != other.solution.columns.size()) continue;
      kept.insert(kept.end(), made.added.begin(), made.added.end());
      rated merged = selection<payload_type>{root.rows(), root.options(), kept}.finish();
      if (merged.merit < other.merit && merged.solution.unmet_rows.empty()) other = std::move(merged);
    }
  }

 private:
  // In columns. Smaller parts seldom gain, and larger ones gain less for their time.
  static constexpr double smallest_part = 15;
  static constexpr double largest_part = 60;

  struct change {
    columns removed;
    columns added;
  };

  [[nodiscard]] static columns without(columns all, const columns& some) {
    for (const shared_column<payload_type>& item : some) {
      if (const auto found = std::ranges::find(all, item); found != all.end()) all.erase(found);
    }
    return all;
  }

  relaxation<Pricer, Master> relaxed_;
  random_source random_;
  rated current_;
  rated best_;
  std::vector<change> changes_;
  std::uint64_t parts_tried_ = 0;
};

}  // namespace railopt::detail
