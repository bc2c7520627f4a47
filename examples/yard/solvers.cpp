#include "solvers.hpp"

#include "railopt/colgen/lp/cbc.hpp"
#include "railopt/colgen/lp/clp.hpp"
#include "railopt/yard/depot/paper.hpp"
#include "railopt/yard/depot/solve.hpp"
#include "railopt/yard/shunting/solve.hpp"
#include "railopt/yard/station/solve.hpp"

namespace railopt::cli {

yard::depot_result search_depot(const yard::depot_problem& given, const yard::depot_options& options,
                                solve_method method) {
  return method == solve_method::paper ? yard::solve_depot_as_in_paper<cbc_solver>(given, options)
                                       : yard::solve_depot<clp_master>(given, options);
}

integer_program whole_depot_program(const yard::depot_problem& given, const yard::depot_reductions& reductions) {
  return yard::depot_program(given, reductions);
}

yard::station::station_result search_station(const yard::station::problem& given,
                                             const std::optional<io::case_base>& cases, const search_options& search,
                                             solve_method method) {
  const yard::station::station_options options{search, method};
  return cases ? solve_station(given, *cases, options) : solve_station(given, yard::station::case_list{}, options);
}

yard::shunting::result search_shunting(const yard::shunting::problem& given, const search_options& search) {
  return yard::shunting::solve(given, {.search = search});
}

}  // namespace railopt::cli
