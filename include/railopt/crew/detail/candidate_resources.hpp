#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "railopt/crew/detail/candidate.hpp"
#include "railopt/crew/detail/candidate_bounds.hpp"

namespace railopt::crew::detail {

/// The resource model of a candidate. An indicator is paid for as it is met, and after that it is out of play.
template <duty_rule... Extra>
struct candidate_resources {
  using indicators_type = crew_indicators<Extra...>;

  struct state {
    double cost = 0;
    rule_mask met = 0;
    typename indicators_type::memory_type memory{};
  };

  const indicators_type& indicators;
  const crew_choices& own;
  const indicator_costs& costs;
  std::span<const double> arc_costs;
  const candidate_bounds& bounds;
  double time_cost = 0;  ///< for each second on duty, to break ties

  /// What an arc costs whatever the crew's hours are.
  [[nodiscard, gnu::always_inline]] double cost_alone(const state& so_far, const duty_arc& arc,
                                                      step_rating alone) const {
    return arc_costs[arc.cost] + costs.of(step_rating{alone.met & ~so_far.met, alone.late_minutes});
  }

  [[nodiscard]] std::optional<state> extend(const state& so_far, duty_edge edge) const {
    const duty_network& network = own.network;
    const duty_arc& arc = network.graph[edge];
    const step_rating alone = own.arcs[edge.idx];
    const rule_mask met = so_far.met | alone.met;
    state grown{so_far.cost + cost_alone(so_far, arc, alone), met, so_far.memory};
    for (const duty_step& step : network.steps_of(arc)) {
      grown.met |= indicators.extend(grown.memory, step, grown.met);
      grown.cost += time_cost * step.length().count();
    }
    grown.cost += costs.of(grown.met & ~met);
    return indicators.allows(grown.met) ? std::optional{grown} : std::nullopt;
  }

  [[nodiscard, gnu::always_inline]] double bound_along(const state& so_far, duty_edge edge) const {
    const duty_arc& arc = own.network.graph[edge];
    const step_rating alone = own.arcs[edge.idx];
    return cost_alone(so_far, arc, alone) + bounds.at(target(edge, own.network.graph), so_far.met | alone.met,
                                                      indicators.worked(so_far.memory) + arc.work);
  }

  /// One label may be worse off than another under an indicator, if it is cheaper by that indicator's weight.
  [[nodiscard]] bool dominates(const state& a, const state& b) const {
    const rule_mask hard = indicators.hard();
    const rule_mask risks = (indicators.worse(a.memory, b.memory) | b.met) & ~a.met;
    if (((risks & ~b.met) & (hard | indicators.misread)) != 0) return false;
    if (hard != 0 && (a.met & ~b.met & (hard | indicator_bit::works_on)) != 0) return false;
    return a.cost + costs.of(risks) <= b.cost;
  }

  [[nodiscard]] double bound(const state& so_far, std::uint32_t vertex) const {
    return bounds.at(vertex, so_far.met, indicators.worked(so_far.memory));
  }
};

}  // namespace railopt::crew::detail
