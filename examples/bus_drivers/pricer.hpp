// Finds shifts of negative reduced cost by labeling.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "railopt/colgen/pricing.hpp"
#include "railopt/labeling/implicit_sweep.hpp"
#include "shift_model.hpp"

namespace bus_drivers {

/// There is a row for each leg, in the instance's order, and a column's entries are its legs. A part is a band of
/// sign-on times: its labels are about equally far into their shifts, so that a beam can rank them fairly.
class shift_pricer {
 public:
  struct payload_type {};

  explicit shift_pricer(const instance& given) : given_{&given} {
    for (const leg& each : given.legs) openings_.push_back(opening_for(each));
    std::ranges::sort(openings_);
    openings_.erase(std::ranges::unique(openings_).begin(), openings_.end());
  }

  [[nodiscard]] std::size_t parts() const { return openings_.size(); }

  railopt::pricing_result<payload_type> price(const railopt::pricing_request& request) {
    const bool exact = request.effort == railopt::pricing_effort::exact;
    const int opening = openings_[request.part];
    railopt::pricing_result<payload_type> result{.least_cost = 2 * least_paid};
    keep_open_legs(request.duals);
    if (std::ranges::none_of(legs_, [&](const leg& each) { return opening_for(each) == opening; })) {
      result.least_reduced_cost = 0;
      return result;
    }
    to_go_.update(legs_, request.duals, opening, exact);
    const beam& width = request.effort == railopt::pricing_effort::quick ? narrow : wide;
    shift_model model{given_, legs_, request.duals, &to_go_, opening, -1e-6, width.slack};
    run(request, model, {.selection = railopt::path_selection::diverse, .labels_per_vertex = width.labels});
    collect(model, result.columns);
    if (!exact) return result;
    model.slack = railopt::unbounded;
    // Where the proof takes too many labels, a weaker one is tried: that no shift gains more than some margin.
    const double best_known = search_.size() > 0 ? search_.state(0).cost : 0;
    for (double margin = 0; !request.interrupted(); margin = 2 * margin + 10) {
      model.limit = best_known - margin;
      run(request, model, {.label_limit = most_labels});
      collect(model, result.columns);
      if (!search_.exact()) continue;
      result.least_reduced_cost = search_.size() > 0 ? search_.state(0).cost : model.limit;
      break;
    }
    return result;
  }

 private:
  struct beam {
    std::size_t labels = 0;  ///< at each leg
    double slack = 0;
  };

  static constexpr beam narrow{4, 60};
  static constexpr beam wide{40, 150};
  static constexpr std::size_t most_labels = 200'000;
  static constexpr int most_overlap = 2;  ///< columns of one band and round that share a leg

  [[nodiscard]] static int opening_for(const leg& first) {
    return static_cast<int>(std::floor(static_cast<double>(first.start - first.sign_on) / band_width)) * band_width;
  }

  /// A dive or a neighbourhood closes most rows, and keeps them so for many rounds.
  void keep_open_legs(std::span<const double> duals) {
    rows_.clear();
    for (std::uint32_t row = 0; row < duals.size(); ++row) {
      if (std::isfinite(duals[row])) rows_.push_back(row);
    }
    if (!std::ranges::equal(rows_, legs_, {}, {}, &network_leg::row)) legs_ = network_of(*given_, rows_);
  }

  void run(const railopt::pricing_request& request, const shift_model& model, railopt::labeling_options options) {
    options.cost_limit = model.limit;
    options.keep_going = [&](std::size_t) { return !request.interrupted(); };
    search_.run(model, options);
  }

  void collect(const shift_model& model, std::vector<railopt::column<payload_type>>& columns) {
    uses_.assign(model.vertex_count(), 0);
    for (std::size_t number = 0; number < search_.size(); ++number) {
      search_.vertices(number, path_);
      if (std::ranges::any_of(path_, [&](std::size_t vertex) { return uses_[vertex] >= most_overlap; })) continue;
      railopt::column<payload_type>& found = columns.emplace_back();
      found.cost = search_.state(number).cost;
      for (const std::size_t vertex : path_) {
        found.cost += model.duals[model.leg_at(vertex).row];
        found.entries.push_back({model.leg_at(vertex).row});
        ++uses_[vertex];
      }
      found.cost = std::round(found.cost);
    }
  }

  const instance* given_;
  std::vector<int> openings_;
  std::vector<network_leg> legs_;
  completion_bound to_go_;
  railopt::implicit_sweep<shift_model> search_;
  std::vector<std::uint32_t> rows_;
  std::vector<std::size_t> path_;
  std::vector<int> uses_;
};

}  // namespace bus_drivers
