#pragma once

#include <functional>

#include "railopt/core/search.hpp"
#include "railopt/train/displib/problem.hpp"
#include "railopt/train/displib/result.hpp"
#include "railopt/train/problem.hpp"
#include "railopt/train/result.hpp"

/// The library's searches, which are compiled apart from the commands.
namespace railopt::cli {

[[nodiscard]] train::reschedule_result revise_timetable(const train::reschedule_problem& given,
                                                        const search_options& search, solve_method method);

[[nodiscard]] train::displib::result dispatch(const train::displib::problem& given, const search_options& search,
                                              const std::function<void(const train::displib::solution&)>& on_solution);

}  // namespace railopt::cli
