#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "railopt/core/search.hpp"

namespace railopt {

/// A whole integer program, to be minimised: the peer of a decomposition, or a small problem that finishes one.
struct integer_program {
  struct variable {
    double cost = 0;
    double upper = 1;  ///< may be infinite; the lower bound is 0
    bool integer = true;
  };

  struct term {
    std::size_t variable = 0;
    double coefficient = 1;
  };

  struct constraint {
    std::vector<term> terms;  ///< each variable at most once
    double lower = -std::numeric_limits<double>::infinity();
    double upper = std::numeric_limits<double>::infinity();
  };

  std::vector<variable> variables;
  std::vector<constraint> constraints;
  double fixed_cost = 0;
};

struct integer_solution {
  solve_status status = solve_status::unknown;
  std::vector<double> values;       ///< empty if there is no solution
  std::optional<double> objective;  ///< with the fixed cost
  std::optional<double> bound;      ///< proved
  std::uint64_t nodes = 0;
};

/// A policy that solves an integer program within the limits given. A unit of work is one node of its tree.
template <class Solver>
concept integer_solver = std::default_initializable<Solver> &&
                         requires(Solver solver, const integer_program& program, const search_options& options) {
                           { solver.solve(program, options) } -> std::same_as<integer_solution>;
                         };

}  // namespace railopt
