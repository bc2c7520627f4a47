#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "railopt/colgen/detail/column_memory.hpp"
#include "railopt/colgen/detail/dive.hpp"
#include "railopt/colgen/detail/neighbourhood.hpp"

namespace railopt::detail {

/// One large neighbourhood search: it re-solves parts of a solution.
template <column_pricer Pricer, any_master_policy Master>
class improver {
 public:
  using payload_type = typename Pricer::payload_type;
  using rated = rated_solution<payload_type>;
  using columns = std::vector<shared_column<payload_type>>;

  improver(const relaxation<Pricer, Master>& root, const improve_stage& stage, random_source random)
      : relaxed_{root}, stage_{stage}, random_{random}, memory_{remembered_for_each_row * root.rows().size()} {}

  [[nodiscard]] const rated& current() const { return current_; }
  [[nodiscard]] const rated& best() const { return best_; }
  [[nodiscard]] std::uint64_t parts_tried() const { return parts_tried_; }

  /// Re-solves parts until it has done `rounds` of work. With `all_first`, the first part is the whole solution.
  void run(const relaxation<Pricer, Master>& root, const neighbourhood<payload_type>& parts, const rated& start,
           double ceiling, search_budget& budget, std::uint64_t rounds, bool all_first,
           const std::function<void()>& on_step) {
    const bool approximate = root.approximates(root.rows().size());
    best_ = current_ = start;
    changes_.clear();
    for (parts_tried_ = 0; std::max(budget.work(), parts_tried_) < rounds && !budget.exhausted(); ++parts_tried_) {
      const std::size_t size = current_.solution.columns.size();
      const double most = static_cast<double>(std::clamp<std::size_t>(stage_.largest_part, 1, size + 2));
      const double least = std::min(static_cast<double>(std::max<std::size_t>(stage_.smallest_part, 1)), most / 2);
      const bool first = std::exchange(all_first, false);
      const auto count = first ? size : static_cast<std::size_t>(least * std::pow(most / least, random_.uniform()));
      const columns released = release(root, parts.pick(current_.solution, count, random_));
      // Where dives seldom find the same columns again, varying them only makes them worse.
      const bool varied = !first && random_.chance(4 * repeats_);
      if (varied && count <= small_part && random_.chance(0.2)) fix_an_outsider(root);
      const double cutoff = std::max(current_.merit + 1e-9, ceiling);
      dive_settings settings = settings_for_part(count, size, approximate, varied);
      settings.cutoff = cutoff;
      settings.on_step = [&] {
        memory_.note_used(relaxed_.columns());
        if (on_step) on_step();
      };
      dive descent{relaxed_, settings};
      for (const shared_column<payload_type>& item : released) {
        if (approximate && varied && random_.chance(0.15)) descent.shun(*item);
      }
      // With exact duals, a dive would always find the same columns again.
      for (const pooled_column<payload_type>& each : relaxed_.columns()) {
        if (!approximate && random_.chance(0.2)) descent.shun(*each.item);
      }
      rated found = descent.run(budget);
      repeats_ = std::lerp(repeats_, without(released, found.solution.columns).empty() ? 1.0 : 0.0, 0.1);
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
  struct change {
    columns removed;
    columns added;
  };

  static constexpr std::size_t remembered_for_each_row = 3;
  static constexpr std::size_t small_part = 16;

  /// Fixes the current solution's other columns, and gives those that are released.
  columns release(const relaxation<Pricer, Master>& root, const std::vector<bool>& picked) {
    relaxed_.go_back_to(root);
    columns released;
    for (std::size_t at = 0; at < picked.size(); ++at) {
      if (picked[at]) {
        relaxed_.add(released.emplace_back(current_.solution.columns[at]));
      } else {
        relaxed_.fix(current_.solution.columns[at]);
      }
    }
    for (const shared_column<payload_type>& item : memory_.columns()) relaxed_.add(item);
    return released;
  }

  /// A better solution may need a column that no relaxation uses. This takes the best of a few at random.
  void fix_an_outsider(const relaxation<Pricer, Master>& root) {
    const selection<payload_type> choice{root.rows(), root.options(), relaxed_.fixed()};
    columns fitting;
    for (const pooled_column<payload_type>& each : relaxed_.columns()) {
      if (each.value == 0 && choice.helps(*each.item)) fitting.push_back(each.item);
    }
    random_.shuffle(fitting);
    fitting.resize(std::min(fitting.size(), 1 + fitting.size() / 16));
    const auto loss = [&](const shared_column<payload_type>& item) { return item->reduced_cost(root.duals()); };
    if (!fitting.empty()) relaxed_.fix(*std::ranges::min_element(fitting, {}, loss));
  }

  [[nodiscard]] dive_settings settings_for_part(std::size_t count, std::size_t size, bool approximate, bool varied) {
    dive_settings settings = settings_for(stage_.dive, pricing_effort::thorough);
    const bool small = std::min(count, size) <= small_part;
    if (approximate && !small) settings.backtracks = 0;
    if (count >= size) {  // a dive for the whole solution is worth twice the care
      settings.step.rounds *= 2;
      settings.pace /= 2;
    }
    if (!varied) return settings;
    settings.whole_columns_last = small && random_.chance(0.3);
    settings.noise = random_.chance(0.7) ? 0.8 * random_.uniform() : 0;
    settings.seed = random_();
    return settings;
  }

  [[nodiscard]] static columns without(columns all, const columns& some) {
    for (const shared_column<payload_type>& item : some) {
      if (const auto found = std::ranges::find(all, item); found != all.end()) all.erase(found);
    }
    return all;
  }

  relaxation<Pricer, Master> relaxed_;
  improve_stage stage_;
  random_source random_;
  column_memory<payload_type> memory_;
  rated current_;
  rated best_;
  std::vector<change> changes_;
  std::uint64_t parts_tried_ = 0;
  double repeats_ = 0;  ///< the share of recent parts that came back unchanged
};

}  // namespace railopt::detail
