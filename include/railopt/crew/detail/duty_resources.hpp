#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "railopt/crew/detail/duty_bounds.hpp"
#include "railopt/crew/detail/rule_pack.hpp"

namespace railopt::crew::detail {

template <duty_rule... Extra>
using schedule_rules = rule_pack<spread_rule, work_rule, breaks_rule, meal_rule, stint_rule, Extra...>;

template <duty_rule... Extra>
[[nodiscard]] schedule_rules<Extra...> rules_of(const labour_rules& rules, const Extra&... extra) {
  return schedule_rules<Extra...>{
      {rules.spread}, {rules.work}, {rules.breaks}, meal_rule{rules.meals}, {rules.stint, rules.stint_gap}, extra...};
}

/// The resource model of a duty: a path's state is its reduced cost and what each rule remembers.
template <duty_rule... Extra>
struct duty_resources {
  using memory_type = std::array<std::int32_t, schedule_rules<Extra...>::fields>;

  struct state {
    double cost = 0;
    memory_type memory{};

    [[nodiscard]] seconds sign_on() const { return seconds{-memory[0]}; }
    [[nodiscard]] seconds worked() const { return seconds{memory[1]}; }
  };

  const schedule_rules<Extra...>& rules;
  const duty_network& network;
  const duty_prices& prices;
  const duty_bounds& bounds;
  duty_context context;
  rule_mask skipped = 0;  ///< only ever a railway's own rules
  const duty_window* window = nullptr;
  double cost_limit = 0;

  [[nodiscard, gnu::always_inline]] std::optional<state> extend(const state& so_far, duty_edge edge) const {
    // Most arcs lead nowhere good, and the bound shows that sooner than the rules do.
    const duty_arc& arc = network.graph[edge];
    const double cost = so_far.cost + prices.tolls[arc.toll];
    if (cost + bounds.at(target(edge, *window), so_far.worked() + arc.work) >= cost_limit) return std::nullopt;
    return take(so_far, arc);
  }

  [[nodiscard, gnu::always_inline]] std::optional<state> take(state grown, const duty_arc& arc) const {
    grown.cost += prices.tolls[arc.toll];
    for (const duty_step& step : network.steps_of(arc)) {
      if (rules.extend(grown.memory.data(), step, context, sizeof...(Extra) > 0 ? skipped : 0) != 0)
        return std::nullopt;
      if (step.what != step_kind::sign_off) continue;
      const slot_price* slot = prices.cheapest_slot(grown.sign_on(), step.end);
      if (!slot) return std::nullopt;
      grown.cost +=
          slot->price + (context.given->workload ? duty_cost(*context.given, context.kind, grown.worked()) : 0);
    }
    return grown;
  }

  [[nodiscard]] const memory_type& usage(const state& so_far) const { return so_far.memory; }

  [[nodiscard]] double bound(const state& so_far, std::uint32_t vertex) const {
    return bounds.at(vertex, so_far.worked());
  }
};

}  // namespace railopt::crew::detail
