#pragma once

#include <doctest/doctest.h>

#include "junction.hpp"
#include "railopt/yard/station/review.hpp"
#include "railopt/yard/station/solve.hpp"

namespace station_tests {

/// What became of one extra on a holiday. A plan that is claimed must pass the review.
struct fitted : extra_result {
  plan work;

  fitted(problem task, const extra& train, const std::vector<past_case>& past, solve_method method = {}) {
    case_list cases;
    for (const past_case& one : past) cases.add(one);
    task.days = {{"today", "holiday", {train}}};
    const station_result result = solve_station(task, cases, {.method = method});
    static_cast<extra_result&>(*this) = result.days[0].extras[0];
    work = result.days[0].work;
    if (how != outcome::unplanned) CHECK(review(task.place, task.regular, task.days.data(), work).faults.empty());
  }

  [[nodiscard]] const movement& move(const char* train) const { return work.movements[work.find(train)]; }

  /// The turns in which a train takes part.
  [[nodiscard]] std::vector<turn> turns_of(const std::string& train) const {
    std::vector<turn> found;
    for (const turn& visit : work.turns) {
      if (work.train_of(visit.arrival) == train || work.train_of(visit.departure) == train) found.push_back(visit);
    }
    return found;
  }
  [[nodiscard]] std::optional<shunt> shunt_of(const char* train) const { return turns_of(train).at(0).shunt; }
};

}  // namespace station_tests
