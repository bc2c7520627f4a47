#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <string_view>
#include <tuple>
#include <utility>

#include "railopt/crew/rules.hpp"

namespace railopt::crew::detail {

/// One bit for each rule of a pack.
using rule_mask = std::uint32_t;

/// Rules side by side, with their memories in one array.
template <duty_rule... Rules>
class rule_pack {
 public:
  static constexpr std::size_t count = sizeof...(Rules);
  static constexpr std::size_t fields = (std::size_t{0} + ... + Rules::fields);
  static constexpr std::array<std::string_view, count> names{Rules::name...};
  static_assert(count <= 32, "a duty can have at most 32 rules");

  explicit rule_pack(Rules... rules) : rules_{std::move(rules)...} {}

  /// Takes a step under every rule but the `skipped`, and gives those that it breaks.
  [[gnu::always_inline]] rule_mask extend(std::int32_t* memory, const duty_step& step, const duty_context& context,
                                          rule_mask skipped = 0) const {
    return extend(memory, step, context, skipped, std::index_sequence_for<Rules...>{});
  }

  /// Makes the memories of some rules as good as any can be.
  static void forget(std::int32_t* memory, rule_mask rules) {
    for (std::size_t rule = 0; rule < count; ++rule) {
      if ((rules >> rule & 1U) == 0) continue;
      std::fill(memory + offsets[rule], memory + offsets[rule + 1], std::numeric_limits<std::int32_t>::min());
    }
  }

 private:
  static constexpr std::array<std::size_t, count + 1> offsets = [] {
    std::array<std::size_t, count + 1> sums{0, Rules::fields...};
    for (std::size_t rule = 1; rule <= count; ++rule) sums[rule] += sums[rule - 1];
    return sums;
  }();

  template <std::size_t... Number>
  [[gnu::always_inline]] rule_mask extend(std::int32_t* memory, const duty_step& step, const duty_context& context,
                                          rule_mask skipped, std::index_sequence<Number...>) const {
    return (rule_mask{0} | ... |
            ((skipped >> Number & 1U) != 0 ||
                     std::get<Number>(rules_).extend(
                         rule_memory<Rules::fields>{memory + offsets[Number], Rules::fields}, step, context)
                 ? 0U
                 : 1U << Number));
  }

  std::tuple<Rules...> rules_;
};

}  // namespace railopt::crew::detail
