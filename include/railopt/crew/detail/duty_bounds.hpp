#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "railopt/crew/detail/duty_prices.hpp"
#include "railopt/crew/detail/work_scale.hpp"
#include "railopt/labeling/completion_table.hpp"
#include "railopt/time_expanded/window.hpp"

namespace railopt::crew::detail {

using duty_window = time_window<seconds, duty_arc>;

/// The duties that sign on at about one time. They share a deadline, so a table of the working time left bounds both
/// limits at once. Tables for each limit apart are far too hopeful: good duals use up both.
struct sign_on_band {
  duty_window graph;
  seconds latest_sign_on{};
  seconds deadline{};
};

/// Takes the arcs that sign on before `until` off the front of the source's.
[[nodiscard]] inline sign_on_band next_band(const duty_network& network, duty_window::out_edge_iterator& first,
                                            duty_window::out_edge_iterator end, seconds until, seconds spread) {
  const auto sign_on = [&](duty_edge edge) { return network.steps_of(network.graph[edge]).front().start; };
  const duty_window::out_edge_iterator begin = first;
  const seconds earliest = sign_on(*first);
  seconds latest = earliest;
  for (; first != end && sign_on(*first) < until; ++first) latest = sign_on(*first);
  return {{network.graph, earliest, latest + spread, {begin, first}}, latest, latest + spread};
}

/// The least that the rest of a duty can cost, given the working time that is left.
class duty_bounds {
 public:
  /// False if no duty can gain.
  bool compute(const duty_network& network, const sign_on_band& band, const duty_prices& prices,
               const duty_context& context, const work_scale& scale) {
    scale_ = scale;
    note_endings(band, prices, context);
    if (slots_.empty()) return false;
    const auto relax = [&](duty_edge edge) -> relaxed_edge {
      const duty_arc& arc = band.graph[edge];
      return {static_cast<float>(prices.tolls[arc.toll]), scale.levels_used(arc)};
    };
    const auto finish = [&](duty_edge edge, std::span<float> costs) {
      const seconds off = network.steps_of(band.graph[edge]).back().end;
      const auto slot = std::ranges::lower_bound(slots_, off, {}, &slot_price::sign_off);
      const float price = slot == slots_.end() ? closed : static_cast<float>(slot->price);
      std::ranges::transform(duty_costs_, costs.begin(), [&](float cost) { return cost + price; });
    };
    table_.compute(band.graph, band.graph.last_vertex(), duty_costs_.size(), relax, finish);

    // Single precision loses a little at each arc, in proportion to the sums.
    const double least = table_.at(0, duty_costs_.size() - 1);
    margin_ = 2e-5 * (std::abs(least) + std::abs(prices.signing_on) + std::abs(slots_.back().price) + 1);
    return least < unbounded && prices.signing_on + least - margin_ < 0;
  }

  [[nodiscard]] double at(std::uint32_t vertex, seconds worked) const {
    return scale_.allows(worked) ? table_.at(vertex, scale_.levels_left(worked)) - margin_ : unbounded;
  }

 private:
  static constexpr float closed = std::numeric_limits<float>::infinity();

  void note_endings(const sign_on_band& band, const duty_prices& prices, const duty_context& context) {
    slots_.clear();
    for (slot_price slot : prices.slots) {
      slot.sign_off = std::min(slot.sign_off, band.deadline);
      if (slot.sign_on > band.latest_sign_on || (!slots_.empty() && slot.sign_off <= slots_.back().sign_off)) continue;
      slots_.push_back(slot);
    }
    duty_costs_.assign(scale_.levels_left({}) + 1, 0);
    for (std::size_t spare = 0; context.given->workload && spare < duty_costs_.size(); ++spare) {
      duty_costs_[spare] = static_cast<float>(duty_cost(*context.given, context.kind, scale_.least_worked(spare)));
    }
  }

  work_scale scale_;
  std::vector<slot_price> slots_;  ///< each dearer than the last, and open later
  std::vector<float> duty_costs_;  ///< by the levels to spare
  completion_table table_;
  double margin_ = 0;
};

}  // namespace railopt::crew::detail
