#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "railopt/crew/detail/work_terms.hpp"

namespace railopt::crew::detail {

/// Deadlines at even intervals. A shift takes the last one that is at most `slack` after its own.
struct deadline_grid {
  seconds spacing{};
  seconds slack{};
  seconds offset{};  ///< less than the spacing
};

/// The least that the rest of a second shift can cost, by its deadline and the working time left. Every first shift
/// shares these tables. They are bounds if the grid's slack is its spacing.
class second_shift_bounds {
 public:
  void compute(const duty_network& network, const duty_prices& prices, const work_terms& terms, seconds spread,
               deadline_grid grid) {
    terms_ = terms;
    grid_ = grid;
    windows_.clear();
    first_ = network.first_waking + grid.offset;
    from_waking_.assign(num_vertices(network.graph), -unbounded);
    for (seconds deadline = first_; deadline < network.last_sign_off + grid.spacing; deadline += grid.spacing) {
      tables_.resize(std::max(tables_.size(), windows_.size() + 1));
      completion_table& table = tables_[windows_.size()];
      windows_.push_back(fill(table, network, prices, {deadline - spread - grid.slack, deadline}));
    }
  }

  /// Adds a table for each time of waking, of which only the first values are kept. Good duals make use of every minute
  /// that the grid gives away, so this is far tighter, and it takes several times as long as `compute`.
  void sharpen(const duty_network& network, const duty_prices& prices, seconds spread) {
    std::optional<duty_window> window;
    seconds start = seconds::min();
    for (const std::uint32_t vertex : network.wakings) {
      const seconds time = network.graph[vertex].time;
      if (at(vertex, time + spread, {}) == unbounded) continue;
      if (std::exchange(start, time) != time) window = fill(spare_table_, network, prices, {time, time + spread});
      from_waking_[vertex] = terms_.read(spare_table_, window->view_vertex(vertex), {});
    }
  }

  /// For a shift that begins at a vertex of the whole network, whatever its deadline.
  [[nodiscard]] double from_waking(std::uint32_t vertex) const { return from_waking_[vertex]; }

  /// For a vertex of the whole network.
  [[nodiscard, gnu::always_inline]] double at(std::uint32_t vertex, seconds deadline, seconds worked) const {
    if (windows_.empty() || deadline + grid_.slack < first_) return unbounded;
    const auto number = std::min<std::size_t>((deadline + grid_.slack - first_) / grid_.spacing, windows_.size() - 1);
    return terms_.read(tables_[number], windows_[number].view_vertex(vertex), worked);
  }

 private:
  duty_window fill(completion_table& table, const duty_network& network, const duty_prices& prices,
                   shift_span hours) const {
    const duty_window window{network.graph, std::max(network.first_waking, hours.from), hours.to,
                             out_edges(network.sink(), network.graph)};
    const auto relax = [&](duty_edge edge) -> relaxed_edge {
      if (network.phases[source(edge, network.graph)] != duty_phase::second_shift ||
          (target(edge, network.graph) == network.sink() && network.steps_of(window[edge]).back().end > hours.to)) {
        return {closed};
      }
      return terms_.relax(network.graph, edge, prices, hours);
    };
    table.compute(window, window.last_vertex(), terms_.end_costs(), relax);
    return window;
  }

  work_terms terms_;
  deadline_grid grid_;
  seconds first_{};
  std::vector<duty_window> windows_;
  std::vector<completion_table> tables_;
  completion_table spare_table_;
  std::vector<double> from_waking_;
};

}  // namespace railopt::crew::detail
