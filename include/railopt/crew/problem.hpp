#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "railopt/crew/duty.hpp"
#include "railopt/rail/timetable.hpp"

namespace railopt::crew {

/// Every trip needs one crew of each role that some depot has.
enum class crew_role : std::uint8_t { driver, conductor };

/// A taxi or another line between a depot and a station, usable only as a duty's first or last leg.
struct access_route {
  station_id station;
  seconds time{};
};

struct depot {
  std::string name;
  station_id station;
  std::vector<station_id> lodging;
  std::vector<access_route> access;
  std::optional<std::vector<station_id>> range;     ///< where its crews may work; they may ride anywhere
  std::optional<std::vector<std::string>> classes;  ///< the train classes that they may work
  std::optional<int> max_days;
  crew_role role = crew_role::driver;
};

/// Fixed work that is no train. Nobody can ride on it.
struct job {
  std::string name;
  station_id from;
  seconds departure{};
  station_id to;
  seconds arrival{};
  std::optional<crew_role> role;  ///< by default that of the first depot
};

struct limit_by_kind {
  seconds day{};
  seconds overnight{};

  [[nodiscard]] constexpr seconds of(duty_kind kind) const { return kind == duty_kind::day ? day : overnight; }
};

/// A duty that works more than `over` has breaks of at least `total`.
struct break_minimum {
  seconds over{};
  seconds total{};
};

/// A daily window. A duty that spans it has a gap that overlaps it by `length`. Windows do not overlap each other.
struct meal_window {
  seconds from{};
  seconds to{};
  seconds length{};
};

struct labour_rules {
  seconds relief_dwell{};  ///< least stop at a relief station for crews to change
  seconds sign_on{};
  seconds sign_off{};
  seconds transfer{};
  seconds least_break = std::chrono::minutes{30};  ///< a gap this long is not working time
  limit_by_kind spread{std::chrono::hours{12}, std::chrono::hours{30}};
  limit_by_kind work{std::chrono::hours{8}, std::chrono::hours{16}};
  break_minimum breaks;
  std::vector<meal_window> meals;
  seconds stint = rail::one_day;
  seconds stint_gap{};
  seconds sleep = std::chrono::hours{5};
  seconds base_margin{};
  double deadhead_cost = 0.01;  ///< in work-days, for each trip ridden and each access leg
};

/// A place in the roster, into which one new duty may fit. Times count from the midnight that begins day 1.
struct base_duty {
  std::string name;
  depot_id depot;
  duty_kind kind = duty_kind::day;
  seconds sign_on{};
  seconds sign_off{};
};

/// The workload variant. Work-days leave the objective, and every depot's `max_days` caps them. Instead each work-day
/// costs `balance` times the square of its working time as a share of the day's limit, which is least when work is
/// even.
struct workload_goal {
  double balance = 1.0;
};

struct problem {
  rail::timetable timetable;
  std::vector<station_id> relief;  ///< where crews may change, besides the ends of trains
  id_vector<depot_id, depot> depots;
  std::vector<job> jobs;
  labour_rules rules;
  std::optional<std::vector<base_duty>> base;
  std::optional<workload_goal> workload;
};

}  // namespace railopt::crew
