#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include "railopt/colgen/detail/multiplier_method.hpp"
#include "railopt/crew/detail/duty_prices.hpp"
#include "railopt/labeling/completion_table.hpp"

namespace railopt::crew::detail {

/// The least that the rest of a duty can cost, given the working time that is left, and given the spread that is left.
class duty_bounds {
 public:
  /// Unless `valid`, the tables are coarse and quick, and may be a little too high.
  void compute(const duty_network& network, const duty_prices& prices, const duty_context& context, bool valid) {
    const labour_rules& rules = context.given->rules;
    graph_ = &network.graph;
    most_spread_ = rules.spread.of(context.kind).count();
    most_work_ = std::min(rules.work.of(context.kind).count(), most_spread_);
    work_shift_ = shift_for(most_work_ / minute, valid ? 1024 : TUNE("WL", 32));
    time_shift_ = shift_for(most_spread_, valid ? 256 : TUNE("TL", 32));
    margin_ = 0;
    compute_by_work(network, prices, context, valid);
    compute_by_time(network, prices);
    if (!valid) return;
    // Single precision loses a little at each arc, in proportion to the sums.
    double largest = 1;
    for (std::uint32_t vertex = 1; vertex < network.sink(); ++vertex) {
      const float least = by_work_.at(vertex, static_cast<std::size_t>(most_work_ / minute >> work_shift_));
      if (least != closed) largest = std::max<double>(largest, std::abs(least));
    }
    margin_ = 1e-4 * largest;
  }

  [[nodiscard]] double at(std::uint32_t vertex, std::int32_t sign_on, std::int32_t worked) const {
    const auto work_left = static_cast<std::uint32_t>(most_work_ - worked) / minute >> work_shift_;
    const std::int32_t time_left = time_level(sign_on + most_spread_) - time_level((*graph_)[vertex].time.count());
    return std::max(by_work_.at(vertex, work_left), by_time_.at(vertex, static_cast<std::size_t>(time_left))) - margin_;
  }

 private:
  static constexpr std::int32_t minute = 60;
  static constexpr float closed = std::numeric_limits<float>::infinity();

  [[nodiscard]] static int shift_for(std::int32_t amount, std::int32_t levels) {
    int shift = 0;
    while (amount >> shift >= levels) ++shift;
    return shift;
  }

  [[nodiscard]] std::int32_t time_level(std::int32_t time) const { return time >> time_shift_; }

  void compute_by_work(const duty_network& network, const duty_prices& prices, const duty_context& context,
                       bool valid) {
    const auto level = [&](seconds time) { return time.count() / minute >> work_shift_; };
    const auto relax = [&](duty_edge edge) -> relaxed_edge {
      const duty_arc& arc = network.graph[edge];
      if (source(edge, network.graph) == 0) return {closed};
      // Rounding the two ends errs both ways, and so far less than rounding every length down.
      std::int32_t use = 0;
      for (const duty_step& step : network.steps_of(arc)) {
        if (step.is_working_time()) use += valid ? level(step.length()) : level(step.end) - level(step.start);
      }
      return {static_cast<float>(prices.tolls[arc.toll]), static_cast<std::size_t>(use)};
    };
    const auto finish = [&](duty_edge edge, std::span<float> costs) {
      const seconds off = network.steps_of(network.graph[edge]).back().end;
      const slot_price* slot = prices.cheapest_slot(off, off);
      std::ranges::fill(costs, slot ? static_cast<float>(slot->price) : closed);
      for (std::size_t spare = 0; context.given->workload && spare < costs.size(); ++spare) {
        const std::int32_t unused = (static_cast<std::int32_t>(spare) + 1) * minute << work_shift_;
        costs[spare] +=
            static_cast<float>(duty_cost(*context.given, context.kind, seconds{std::max(most_work_ - unused, 0)}));
      }
    };
    by_work_.compute(network.graph, network.sink(), static_cast<std::size_t>(level(seconds{most_work_})) + 1, relax,
                     finish);
  }

  void compute_by_time(const duty_network& network, const duty_prices& prices) {
    const auto relax = [&](duty_edge edge) -> relaxed_edge {
      const duty_arc& arc = network.graph[edge];
      if (source(edge, network.graph) == 0) return {closed};
      const std::span<const duty_step> steps = network.steps_of(arc);
      const std::int32_t use =
          steps.empty() ? 0 : time_level(steps.back().end.count()) - time_level(steps.front().start.count());
      return {static_cast<float>(prices.tolls[arc.toll]), static_cast<std::size_t>(use)};
    };
    // What is left of the spread tells when the duty signed on, and so which base duties it can fit.
    const auto finish = [&](duty_edge edge, std::span<float> costs) {
      const seconds off = network.steps_of(network.graph[edge]).back().end;
      for (const slot_price& slot : prices.slots) {
        if (slot.sign_off < off) continue;
        const std::int32_t needed = time_level(slot.sign_on.count() + most_spread_) - time_level(off.count());
        const std::size_t first = std::min(static_cast<std::size_t>(std::max(needed, 0)), costs.size());
        std::ranges::fill(costs.subspan(first), static_cast<float>(slot.price));
        costs = costs.first(first);
        if (costs.empty()) return;
      }
      std::ranges::fill(costs, closed);
    };
    by_time_.compute(network.graph, network.sink(), static_cast<std::size_t>(time_level(most_spread_)) + 2, relax,
                     finish);
  }

  const duty_graph* graph_ = nullptr;
  completion_table by_work_;
  completion_table by_time_;
  std::int32_t most_work_ = 0;
  std::int32_t most_spread_ = 0;
  int work_shift_ = 0;
  int time_shift_ = 0;
  double margin_ = 0;
};

}  // namespace railopt::crew::detail
