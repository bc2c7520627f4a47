#pragma once

#include <optional>

#include "railopt/colgen/integer_program.hpp"
#include "railopt/core/search.hpp"
#include "railopt/io/case_base.hpp"
#include "railopt/yard/depot/options.hpp"
#include "railopt/yard/depot/result.hpp"
#include "railopt/yard/shunting/problem.hpp"
#include "railopt/yard/shunting/result.hpp"
#include "railopt/yard/station/problem.hpp"
#include "railopt/yard/station/result.hpp"

/// The library's searches, which are compiled apart from the commands.
namespace railopt::cli {

[[nodiscard]] yard::depot_result search_depot(const yard::depot_problem& given, const yard::depot_options& options,
                                              solve_method method);

[[nodiscard]] integer_program whole_depot_program(const yard::depot_problem& given,
                                                  const yard::depot_reductions& reductions);

[[nodiscard]] yard::station::station_result search_station(const yard::station::problem& given,
                                                           const std::optional<io::case_base>& cases,
                                                           const search_options& search, solve_method method);

[[nodiscard]] yard::shunting::result search_shunting(const yard::shunting::problem& given,
                                                     const search_options& search);

}  // namespace railopt::cli
