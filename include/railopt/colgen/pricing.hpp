#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <vector>

namespace railopt {

/// Infinity, for a limit or a cost. Negate it for a lower limit.
inline constexpr double unbounded = std::numeric_limits<double>::infinity();

/// A constraint on the sum of the chosen columns' entries. The default asks for a cover.
struct master_row {
  double lower = 1;               ///< the least sum; not above `upper`
  double upper = unbounded;       ///< not negative, unless `any_sign` is set
  std::optional<double> penalty;  ///< makes the row soft: the cost of each unit by which it is missed
  bool lazy = false;              ///< kept out of the master until a solution breaks it; `lower` must not be positive
  /// Entries may be negative. The search drops any other row once the columns chosen so far meet it, and closes it
  /// once they fill it.
  bool any_sign = false;
};

/// What a column adds to the sum of one row each time that it is chosen.
struct column_entry {
  std::uint32_t row = 0;  ///< an index into the master's rows
  double value = 1;       ///< negative only in a row with `any_sign`

  /// Exact, with no tolerance.
  friend bool operator==(const column_entry&, const column_entry&) = default;
};

/// One thing that a solution may choose, any number of times: a path, a pattern. The payload is the user's own.
template <std::semiregular Payload>
struct column {
  double cost = 0;                    ///< of choosing it once
  std::vector<column_entry> entries;  ///< in any order; those of one row add up
  Payload payload{};                  ///< takes no part in telling columns apart

  /// The cost less each entry times its row's dual. Unchecked precondition: every such row has a dual.
  [[nodiscard]] double reduced_cost(std::span<const double> duals) const {
    double reduced = cost;
    for (const column_entry& entry : entries) reduced -= entry.value * duals[entry.row];
    return reduced;
  }
};

/// How hard a pricer is asked to look. Only `exact` needs to prove anything.
enum class pricing_effort : std::uint8_t { quick, thorough, exact };

/// The rows that still want a column, once some columns are fixed.
struct open_rows {
  std::vector<bool> wanted;  ///< for each row, whether its lower limit still constrains the columns to come
  std::uint64_t stamp = 0;   ///< a hash of `wanted`, by which a pricer knows whether what it has prepared still holds
};

/// What a pricer is asked. The duals, `interrupted` and `open` are valid during the call only.
struct pricing_request {
  /// For each row. Minus infinity where the row is full, so that no column may use it.
  std::span<const double> duals;
  std::size_t part = 0;                                      ///< for a pricer that has `parts()`
  pricing_effort effort = pricing_effort::exact;             ///< below `exact`, the pricer may miss columns
  std::function<bool()> interrupted = [] { return false; };  ///< a long pricer asks this now and then
  std::uint64_t round = 0;  ///< counts up from the seed, so that a pricer can look somewhere else each time
  /// False in an `exact` round that is for its columns alone. A pricer may then leave out the dear part of its proof.
  bool proof_wanted = true;
  /// Null while no column is fixed. It stays the same for all the rounds of a dive's step, so it can pay a pricer to
  /// shrink its search to these rows.
  const open_rows* open = nullptr;
};

/// The columns that a pricer found in one part, and what it proved of the rest.
template <std::semiregular Payload>
struct pricing_result {
  std::vector<column<Payload>> columns;  ///< of negative reduced cost; many that overlap little are best

  /// Proved: no column of this part has a lower reduced cost. Zero will do where none is negative.
  std::optional<double> least_reduced_cost;

  /// Some best solution has no more of this part. This or `least_cost` gives a bound before pricing has run dry.
  std::optional<double> most_columns;
  std::optional<double> least_cost;  ///< of any column of this part, if that is positive
};

/// Finds columns of negative reduced cost. Each thread has its own copy, so share what is large and constant. The
/// result must depend on the request alone, and not on the calls before it.
template <class Pricer>
concept column_pricer = std::copy_constructible<Pricer> && requires(Pricer& pricer, const pricing_request& request) {
  { pricer.price(request) } -> std::same_as<pricing_result<typename Pricer::payload_type>>;
};

/// A pricer whose work falls into `parts()` independent searches, which run in parallel.
template <class Pricer>
concept partitioned_pricer = column_pricer<Pricer> && requires(const Pricer& pricer) {
  { pricer.parts() } -> std::convertible_to<std::size_t>;
};

/// The type of the columns that a pricer finds.
template <column_pricer Pricer>
using column_of = column<typename Pricer::payload_type>;

}  // namespace railopt
