#pragma once

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <stdexcept>
#include <string>

#include "railopt/crew/problem.hpp"

namespace railopt::crew::detail {

inline void require(bool holds, const std::string& otherwise) {
  if (!holds) throw std::invalid_argument{otherwise};
}

/// Keeps every sum of times far from overflow.
inline void require_times(std::initializer_list<seconds> times, const std::string& owner) {
  for (const seconds time : times) {
    require(time >= seconds{} && time <= 42 * rail::one_day, owner + " has a time that is negative, or over 42 days");
  }
}

inline void validate_timetable(const rail::timetable& table) {
  for (const rail::train& train : table.trains) {
    const std::string owner = "train " + train.name;
    require(train.calls.size() >= 2, owner + " has fewer than two calls");
    seconds last{};
    for (const rail::call& call : train.calls) {
      if (table.stations.contains(call.station) && last <= call.arrival && call.arrival <= call.departure) {
        last = call.departure;
      } else {
        require(false, owner + " calls at an unknown station, or goes back in time");
      }
    }
    require_times({last}, owner);
  }
}

inline void validate_rules(const labour_rules& rules) {
  require_times({rules.relief_dwell, rules.sign_on, rules.sign_off, rules.transfer, rules.least_break, rules.spread.day,
                 rules.spread.overnight, rules.work.day, rules.work.overnight, rules.breaks.over, rules.breaks.total,
                 rules.stint, rules.stint_gap, rules.sleep, rules.base_margin},
                "a rule");
  require(rules.deadhead_cost >= 0 && std::isfinite(rules.deadhead_cost), "deadhead_cost must not be negative");
  for (const meal_window& meal : rules.meals) {
    require_times({meal.from, meal.to, meal.length}, "a meal");
    require(meal.length > seconds{} && meal.from + meal.length <= meal.to && meal.to - meal.from <= rail::one_day,
            "a meal must have a length, and fit in a window of at most a day");
    for (const meal_window& other : rules.meals) {
      const seconds later = ((other.from - meal.from) % rail::one_day + rail::one_day) % rail::one_day;
      require(&other == &meal || later >= meal.to - meal.from, "two meal windows overlap: make one end sooner");
    }
  }
}

/// Throws `std::invalid_argument` for a problem that cannot be meant.
inline void validate(const problem& given) {
  const auto known = [&](station_id station) { return given.timetable.stations.contains(station); };
  validate_timetable(given.timetable);
  validate_rules(given.rules);
  require(!given.depots.empty(), "a crew problem needs a depot");
  require(std::ranges::all_of(given.relief, known), "a relief station is not in the timetable");
  for (const depot& home : given.depots) {
    const std::string owner = "depot " + home.name;
    require(known(home.station) && std::ranges::all_of(home.lodging, known) &&
                std::ranges::all_of(home.access, known, &access_route::station),
            owner + " names a station that is not in the timetable");
    for (const access_route& route : home.access) require_times({route.time}, owner);
    require(home.max_days.value_or(0) >= 0, owner + " has a negative max_days");
    require(!given.workload || home.max_days, owner + " needs max_days, which the workload variant spreads work over");
  }
  for (const job& task : given.jobs) {
    require(known(task.from) && known(task.to), "job " + task.name + " names a station that is not in the timetable");
    require_times({task.departure, task.arrival - task.departure}, "job " + task.name);
  }
  for (std::size_t slot = 0; given.base && slot < given.base->size(); ++slot) {
    require(given.depots.contains((*given.base)[slot].depot), "a base duty belongs to no depot");
  }
  require(!given.workload || (given.workload->balance > 0 && given.rules.work.day > seconds{}),
          "the workload variant needs a positive balance and a positive limit on working time");
}

}  // namespace railopt::crew::detail
