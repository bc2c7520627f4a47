#include "solvers.hpp"

#include "railopt/train/displib/solve.hpp"
#include "railopt/train/reschedule.hpp"

namespace railopt::cli {

train::reschedule_result revise_timetable(const train::reschedule_problem& given, const search_options& search,
                                          solve_method method) {
  return train::reschedule(given, {search, method});
}

train::displib::result dispatch(const train::displib::problem& given, const search_options& search,
                                const std::function<void(const train::displib::solution&)>& on_solution) {
  return train::displib::solve(given, {.search = search, .on_solution = on_solution});
}

}  // namespace railopt::cli
