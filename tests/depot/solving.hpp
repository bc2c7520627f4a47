#pragma once

#include <doctest/doctest.h>

#include <optional>
#include <string>

#include "railopt/colgen/lp/cbc.hpp"
#include "railopt/colgen/lp/clp.hpp"
#include "railopt/io/depot_case.hpp"
#include "railopt/yard/depot/paper.hpp"
#include "railopt/yard/depot/solve.hpp"
#include "support/scratch.hpp"

namespace depot_tests {

using namespace railopt;
using namespace railopt::yard;
using testing::replaced;

inline constexpr double no_plan = -1;

/// Two hours in steps of ten minutes, on the patent's layout in small.
inline const std::string small_fan = R"(
  period = { from = "0:00", to = "2:00", step = "0:10" }
  track = [{ name = "gate", entry = true, exit = true }, { name = "S1" }, { name = "S2" }, { name = "wash" }]
  route = [{ from = "gate", to = ["S1", "S2"], uses = "lead" }, { from = ["S1", "S2"], to = "wash", uses = "ladder" }]
)";

inline depot_problem parsed(const std::string& text, const testing::scratch_folder& folder = {}) {
  return io::read_depot_case(folder.write("case.toml", std::string{"format = 1\n"}.append(text)));
}

inline depot_result solved(const depot_problem& problem, const depot_options& options = {}) {
  return solve_depot<clp_master>(problem, options);
}

inline depot_result solved_as_in_paper(const depot_problem& problem) {
  return solve_depot_as_in_paper<cbc_solver>(
      problem, {.reductions = depot_reductions{.merge_tracks = false, .tighten_conflicts = false}});
}

/// The objective, or `no_plan`. Either must be proved, and the checker must agree.
inline double proved(const depot_result& result) {
  if (result.status == solve_status::infeasible) return no_plan;
  REQUIRE(to_string(result.status) == "optimal");
  CHECK(result.verdict.faults.empty());
  CHECK(result.verdict.objective == doctest::Approx(*result.objective));
  CHECK(*result.bound == doctest::Approx(*result.objective));
  return *result.objective;
}

inline double optimum(const std::string& text) { return proved(solved(parsed(text))); }

inline bool mentions(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }

}  // namespace depot_tests
