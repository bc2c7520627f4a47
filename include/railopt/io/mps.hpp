#pragma once

#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "railopt/colgen/integer_program.hpp"

namespace railopt::io {

/// The program in free MPS format. Variables are named x0, x1, ... and constraints c0, c1, ...
/// Solvers disagree on the sign of an objective's constant, so a fixed cost becomes a variable fixed at 1.
[[nodiscard]] inline std::string mps_text(const integer_program& program) {
  std::string text = "NAME railopt FREE\nROWS\n N cost\n";
  std::string sides = "RHS\n";
  std::string ranges = "RANGES\n";
  std::vector<std::vector<std::pair<std::size_t, double>>> columns(program.variables.size());
  for (std::size_t row = 0; row < program.constraints.size(); ++row) {
    const auto& [terms, lower, upper] = program.constraints[row];
    if (std::isinf(lower) && std::isinf(upper)) continue;
    text += fmt::format(" {} c{}\n", lower == upper ? 'E' : std::isinf(upper) ? 'G' : 'L', row);
    if (const double side = std::isinf(upper) ? lower : upper; side != 0)
      sides += fmt::format(" rhs c{} {}\n", row, side);
    if (lower != upper && std::isfinite(upper - lower)) ranges += fmt::format(" range c{} {}\n", row, upper - lower);
    for (const auto [variable, coefficient] : terms) columns[variable].emplace_back(row, coefficient);
  }

  text += "COLUMNS\n";
  std::string bounds = "BOUNDS\n";
  bool among_integers = false;
  const auto mark = [&](bool integer) {
    if (std::exchange(among_integers, integer) == integer) return;
    text += integer ? " marker 'MARKER' 'INTORG'\n" : " marker 'MARKER' 'INTEND'\n";
  };
  for (std::size_t at = 0; at < columns.size(); ++at) {
    const auto [cost, upper, integer] = program.variables[at];
    mark(integer);
    if (cost != 0 || columns[at].empty()) text += fmt::format(" x{} cost {}\n", at, cost);
    for (const auto& [row, coefficient] : columns[at]) text += fmt::format(" x{} c{} {}\n", at, row, coefficient);
    bounds += std::isinf(upper) ? fmt::format(" PL bound x{}\n", at) : fmt::format(" UP bound x{} {}\n", at, upper);
  }
  mark(false);
  if (program.fixed_cost != 0) {
    text += fmt::format(" one cost {}\n", program.fixed_cost);
    bounds += " FX bound one 1\n";
  }
  return text.append(sides).append(ranges).append(bounds).append("ENDATA\n");
}

}  // namespace railopt::io
