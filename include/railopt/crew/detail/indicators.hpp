#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "railopt/crew/detail/rule_pack.hpp"
#include "railopt/crew/detail/situation.hpp"

/// An indicator is a rule that a duty may break, at a price. It is met when the rule answers false.
namespace railopt::crew::detail {

/// The base of the indicators that look at one step of one crew.
struct crew_indicator {
  static constexpr std::size_t fields = 0;
  const situation* state = nullptr;
  std::size_t crew = 0;

  [[nodiscard]] const crew_member& member() const { return state->crews()[crew]; }

  /// The crew that was to work a step.
  [[nodiscard]] std::size_t owner(const duty_step& step, depot_id home) const {
    if (step.what != step_kind::work || !step.trip.valid()) return crew;
    return state->owner(state->task(step.trip, home)).value_or(crew);
  }
};

struct other_duty_indicator : crew_indicator {
  static constexpr std::string_view name = "other_duty";
  bool extend(rule_memory<0>, const duty_step& step, const duty_context& context) const {
    return owner(step, context.depot) == crew;
  }
};

struct other_depot_indicator : crew_indicator {
  static constexpr std::string_view name = "other_depot";
  bool extend(rule_memory<0>, const duty_step& step, const duty_context& context) const {
    return step.what != step_kind::work || state->crews()[owner(step, context.depot)].depot == context.depot;
  }
};

struct late_indicator : crew_indicator {
  static constexpr std::string_view name = "late";
  bool extend(rule_memory<0>, const duty_step& step, const duty_context&) const {
    if (step.what == step_kind::sleep) return member().tomorrow.empty() || step.start <= member().planned_arrival;
    return step.what != step_kind::sign_off || !member().planned || step.end <= member().planned_sign_off;
  }
};

struct reserve_indicator : crew_indicator {
  static constexpr std::string_view name = "reserve";
  bool extend(rule_memory<0>, const duty_step& step, const duty_context&) const {
    return step.what != step_kind::sign_on || member().planned;
  }
};

struct taxi_indicator : crew_indicator {
  static constexpr std::string_view name = "taxi";
  bool extend(rule_memory<0>, const duty_step& step, const duty_context& context) const {
    if (step.what != step_kind::access) return true;
    const depot& home = context.given->depots[context.depot];
    return access_time(home, step.from == home.station ? step.to : step.from).has_value();
  }
};

struct meal_indicator : meal_rule {
  static constexpr std::string_view name = "meal";
  using meal_rule::meal_rule;
};

template <duty_rule... Extra>
using indicator_pack = rule_pack<other_duty_indicator, other_depot_indicator, late_indicator, reserve_indicator,
                                 taxi_indicator, meal_indicator, stint_rule, Extra...>;

template <duty_rule... Extra>
[[nodiscard]] indicator_pack<Extra...> indicators_of(const situation& state, std::size_t crew, const Extra&... extra) {
  const crew_indicator own{&state, crew};
  const labour_rules& rules = state.revised().rules;
  return indicator_pack<Extra...>{
      {own}, {own}, {own}, {own}, {own}, meal_indicator{rules.meals}, {rules.stint, rules.stint_gap}, extra...};
}

[[nodiscard]] inline duty_context context_of(const situation& state, const crew_member& member) {
  return {&state.revised(), &state.trips(), member.depot, member.planned ? member.planned->kind() : duty_kind::day};
}

/// The indicators that a whole duty meets.
template <duty_rule... Rules>
[[nodiscard]] rule_mask met_by(const rule_pack<Rules...>& pack, std::span<const duty_step> steps,
                               const duty_context& context) {
  std::array<std::int32_t, rule_pack<Rules...>::fields + 1> memory{};
  rule_mask met = 0;
  for (const duty_step& step : steps) met |= pack.extend(memory.data(), step, context, met);
  return met;
}

/// The weights as costs to minimise, whichever way they were given.
class indicator_costs {
 public:
  indicator_costs() = default;

  /// Throws for a weight of the wrong sign, or for an indicator that does not exist.
  indicator_costs(const indicator_weights& weights, std::span<const std::string_view> names)
      : sign{weights.merits ? -1.0 : 1.0}, uncovered{sign * weights.of("uncovered")} {
    std::int64_t thousandths = 0;
    bool even = true;
    double scale = 1;
    for (const auto& [name, weight] : weights.values) {
      require(name == "uncovered" || std::ranges::count(names, name) > 0, "there is no indicator " + name);
      require(sign * weight >= 0 && sign * weight <= 1e9,
              "the weight of " + name + (weights.merits ? " must be from -1e9 to 0" : " must be from 0 to 1e9"));
      even = even && std::abs(weight * 1000 - std::round(weight * 1000)) < 1e-9;
      thousandths = std::gcd(thousandths, std::llround(weight * 1000));
      if (weight != 0) scale = weights.of(name) / weight;
    }
    if (even && thousandths > 0) step = scale * static_cast<double>(thousandths) / 1000;
    for (std::size_t at = 0; at < names.size(); ++at) each_[at] = sign * weights.of(std::string{names[at]});
  }

  [[nodiscard]] double of(rule_mask met) const {
    double sum = 0;
    for (; met != 0; met &= met - 1) sum += each_[static_cast<std::size_t>(std::countr_zero(met))];
    return sum;
  }

  /// Positive, and no less than all the weights together.
  [[nodiscard]] double total() const {
    const double sum = of(~rule_mask{0}) + uncovered;
    return sum > 0 ? sum : 1;
  }

  double sign = 1;  ///< turns a cost into a score
  double uncovered = 0;
  std::optional<double> step;  ///< every cost is a multiple of this

 private:
  std::array<double, 32> each_{};
};

}  // namespace railopt::crew::detail
