#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>

#include "railopt/colgen/pricing.hpp"
#include "railopt/crew/problem.hpp"

namespace railopt::crew::detail {

inline constexpr seconds band_width = std::chrono::minutes{30};

/// How closely one round of pricing looks.
struct search_depth {
  std::uint64_t stride = 1;  ///< only one band in so many is searched
  std::int32_t levels = 0;   ///< of working time
  std::size_t labels = 0;    ///< at each vertex
  double gain_share = 0;     ///< the share of its band's bound that a duty must gain
};

/// A few bands in each round and fresh duals in between converge sooner than all the bands each time. Levels of about
/// four minutes pay for themselves: with coarser ones, labels that will work too long crowd out the rest.
[[nodiscard]] inline search_depth depth_for(const pricing_request& request, duty_kind kind, bool by_shift) {
  const bool one_shift = kind == duty_kind::day || by_shift;
  const std::int32_t levels = one_shift ? 128 : 256;
  // A round with no proof must find the columns that would spoil the next one.
  const std::size_t without_proof = by_shift ? 48 : 16;
  if (request.effort == pricing_effort::exact)
    return {.levels = 1024, .labels = request.proof_wanted ? 8 : without_proof};
  if (request.effort == pricing_effort::thorough)
    return {.stride = one_shift ? 2U : 5U, .levels = levels, .labels = by_shift ? 2U : 3U};
  return {.stride = one_shift ? 5U : 12U, .levels = levels, .labels = by_shift ? 1U : 2U, .gain_share = 0.2};
}

}  // namespace railopt::crew::detail
