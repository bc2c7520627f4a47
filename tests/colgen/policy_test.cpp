#include <doctest/doctest.h>

#include "colgen/listed_pricer.hpp"
#include "railopt/colgen/column_generation.hpp"
#include "railopt/colgen/conformance.hpp"
#include "railopt/colgen/lp/clp.hpp"
#include "railopt/colgen/lp/glpk.hpp"

namespace colgen_tests {
namespace {

struct negated_duals {
  lp_status solve(const linear_program& program, lp_solution& solution, wall_time time_limit) const {
    const lp_status status = clp_master{}.solve(program, solution, time_limit);
    for (double& dual : solution.duals) dual = -dual;
    return status;
  }
};

}  // namespace

TEST_CASE_TEMPLATE("every master policy conforms", Master, clp_master, glpk_master) {
  for (const std::string& fault : conformance_faults(Master{})) FAIL_CHECK(fault);
}

TEST_CASE("the conformance suite catches duals of the wrong sign") {
  CHECK(conformance_faults(negated_duals{}).size() > 50);
}

TEST_CASE("column generation on GLPK, on two threads, finds what enumeration does") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    random_source random{seed};
    const listed_problem given = random_problem(random, 6, 10);
    const double optimum = given.optimum();
    if (optimum == unbounded) continue;
    const auto result =
        column_generation{given.rows, given.pricer, glpk_master{}, {.patience = 20}}.solve({.threads = 2});
    CHECK(result.best.objective == doctest::Approx(optimum));
    CHECK(result.bound.value_or(unbounded) <= optimum + 1e-6);
  }
}

}  // namespace colgen_tests
