#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "railopt/crew/detail/duty_steps.hpp"
#include "railopt/crew/detail/rule_pack.hpp"
#include "railopt/crew/detail/shift_rules.hpp"
#include "railopt/crew/detail/situation.hpp"

/// An indicator is a rule that a duty may break, at a price. It is met when the rule answers false.
namespace railopt::crew::detail {

/// The indicators that one step meets by itself. Those that need a memory have the bits after them.
namespace indicator_bit {
inline constexpr rule_mask other_duty = 1U << 0U;
inline constexpr rule_mask other_depot = 1U << 1U;
inline constexpr rule_mask late = 1U << 2U;
inline constexpr rule_mask reserve = 1U << 3U;
inline constexpr rule_mask taxi = 1U << 4U;
inline constexpr rule_mask sleep = 1U << 5U;
inline constexpr unsigned first_remembered = 6;
inline constexpr rule_mask meal = 1U << first_remembered;
inline constexpr rule_mask work = meal << 2U;
inline constexpr rule_mask works_on = 1U << 31U;  ///< no indicator: it works a trip that is yet to leave
}  // namespace indicator_bit

struct step_rating {
  rule_mask met = 0;
  int late_minutes = 0;
};

struct meal_indicator : meal_rule {
  static constexpr std::string_view name = "meal";
  using meal_rule::meal_rule;
};

/// A limit for the whole duty and one for each shift, as one indicator. A crew that was to sleep away and goes home
/// instead has a day duty's limit.
template <duty_rule Whole, duty_rule Shift>
struct hours_indicator {
  static constexpr std::string_view name = Whole::name;
  static constexpr std::size_t fields = Whole::fields + Shift::fields;
  Whole whole;
  Shift shift;

  bool extend(rule_memory<fields> memory, const duty_step& step, duty_context context) const {
    const bool goes_home = step.what == step_kind::sign_off && step.day == 1;
    if (goes_home || (step.what != step_kind::sign_off && whole.most.day > whole.most.overnight)) {
      context.kind = duty_kind::day;
    }
    return whole.extend(memory.template first<Whole::fields>(), step, context) &&
           shift.extend(memory.template last<Shift::fields>(), step, context);
  }
};

/// The indicators of one crew. The situation must outlive it.
template <duty_rule... Extra>
class crew_indicators {
 public:
  using pack = rule_pack<meal_indicator, stint_rule, hours_indicator<work_rule, shift_work_rule>,
                         hours_indicator<spread_rule, shift_spread_rule>, breaks_rule, margin_rule, Extra...>;
  using memory_type = std::array<std::int32_t, pack::fields>;
  static_assert(indicator_bit::first_remembered + pack::count < 32, "there can be at most 19 indicators of your own");

  /// No indicator: a path that sets this bit has guessed wrongly which gaps are breaks.
  static constexpr rule_mask misread = pack::template bit_of<margin_rule>() << indicator_bit::first_remembered;

  /// By bit, and empty for `misread`.
  static constexpr auto names = [] {
    std::array<std::string_view, indicator_bit::first_remembered + pack::count> all{
        "other_duty", "other_depot", "late", "reserve", "taxi", "sleep"};
    std::ranges::replace_copy(pack::names, all.begin() + indicator_bit::first_remembered, margin_rule::name,
                              std::string_view{});
    return all;
  }();

  crew_indicators(const situation& state, std::size_t crew, const Extra&... extra)
      : state_{&state},
        crew_{crew},
        pack_{pack_of(state.revised().rules, extra...)},
        context_{&state.revised(), &state.trips(), member().depot,
                 member().planned ? member().planned->kind() : duty_kind::day},
        idle_{state.revised().rules.break_margin > seconds{} ? 0 : misread} {
    for (const std::string& name : state.scope().hard) hard_ |= 1U << (std::ranges::find(names, name) - names.begin());
  }

  /// The indicators that keep a crew from working on.
  [[nodiscard]] rule_mask hard() const { return hard_; }

  [[nodiscard]] bool allows(rule_mask met) const {
    return (met & misread) == 0 && ((met & hard_) == 0 || (met & indicator_bit::works_on) == 0);
  }

  /// What steps meet whatever comes before them.
  [[nodiscard]] step_rating rate_alone(std::span<const duty_step> steps) const {
    step_rating rating;
    for (const duty_step& step : steps) {
      const seconds late = lateness(step);
      rating.met |= met_by(step) | (late > seconds{} ? indicator_bit::late : 0);
      rating.late_minutes +=
          static_cast<int>(std::chrono::ceil<std::chrono::minutes>(std::max(late, seconds{})).count());
    }
    return rating;
  }

  /// What a step meets in view of those before it, besides what is `met` already.
  [[gnu::always_inline]] rule_mask extend(memory_type& memory, const duty_step& step, rule_mask met) const {
    return pack_.extend(memory.data(), step, context_, (met | idle_) >> indicator_bit::first_remembered)
           << indicator_bit::first_remembered;
  }

  /// The working time so far, until `work` is met.
  [[nodiscard]] static seconds worked(const memory_type& memory) {
    static_assert(names[std::countr_zero(indicator_bit::work)] == work_rule::name);
    return seconds{memory[meal_rule::fields + stint_rule::fields]};
  }

  /// The indicators that one memory may yet meet where another does not.
  [[nodiscard]] static rule_mask worse(const memory_type& memory, const memory_type& other) {
    return pack::worse(memory.data(), other.data()) << indicator_bit::first_remembered;
  }

  /// For a whole duty, with or without its gaps.
  [[nodiscard]] step_rating rate(std::span<const duty_step> outline) const {
    const step_list steps = with_gaps(outline, state_->revised().rules);
    step_rating rating = rate_alone(steps);
    memory_type memory{};
    for (const duty_step& step : steps) rating.met |= extend(memory, step, rating.met);
    return rating;
  }

 private:
  [[nodiscard]] static pack pack_of(const labour_rules& rules, const Extra&... extra) {
    const shift_limit shift = rules.shift.value_or(shift_limit{seconds::max(), seconds::max()});
    return pack{meal_indicator{rules.meals},
                {rules.stint, rules.stint_gap},
                {{rules.work}, {shift.work, rules.night}},
                {{rules.spread}, {shift.spread}},
                {rules.breaks},
                {rules.break_margin},
                extra...};
  }

  [[nodiscard]] const crew_member& member() const { return state_->crews()[crew_]; }

  [[nodiscard]] seconds lateness(const duty_step& step) const {
    if (step.what == step_kind::sleep && !member().tomorrow.empty()) return step.start - member().planned_arrival;
    return step.what == step_kind::sign_off && member().planned ? step.end - member().planned_sign_off : seconds{};
  }

  [[nodiscard]] rule_mask met_by(const duty_step& step) const {
    const problem& revised = state_->revised();
    const depot& home = revised.depots[member().depot];
    if (step.what == step_kind::sign_on) return member().planned ? 0 : indicator_bit::reserve;
    if (step.what == step_kind::sleep) return step.length() < revised.rules.sleep ? indicator_bit::sleep : 0;
    if (step.what == step_kind::access) {
      const station_id far_end = step.from == home.station ? step.to : step.from;
      return std::ranges::count(home.access, far_end, &access_route::station) > 0 ? 0 : indicator_bit::taxi;
    }
    if (step.what != step_kind::work) return 0;
    if (!step.trip.valid()) return step.day > member().today ? indicator_bit::works_on : 0;
    const std::size_t owner = state_->owner(state_->task_of(crew_, step.trip)).value_or(crew_);
    return (state_->has_left(step.trip) ? 0 : indicator_bit::works_on) |
           (owner == crew_ ? 0 : indicator_bit::other_duty) |
           (state_->crews()[owner].depot == member().depot ? 0 : indicator_bit::other_depot);
  }

  const situation* state_;
  std::size_t crew_;
  pack pack_;
  duty_context context_;
  rule_mask idle_;
  rule_mask hard_ = 0;
};

}  // namespace railopt::crew::detail
