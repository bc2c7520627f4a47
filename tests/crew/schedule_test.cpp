#include <doctest/doctest.h>

#include <stop_token>

#include "crew/cases.hpp"
#include "railopt/colgen/lp/clp.hpp"
#include "railopt/crew/schedule.hpp"

namespace crew_tests {
namespace {

/// Two returns from A to B, 8:00 to 10:10 and 10:30 to 12:40, which one crew can work.
problem two_returns() {
  problem made = empty_line();
  add_return(made, 8h, 9h + 10min);
  add_return(made, 10h + 30min, 11h + 40min);
  return made;
}

/// Out in the evening, and back the next morning.
problem night_away() {
  problem made = empty_line();
  add_return(made, 22h, 5h);
  made.depots.front().lodging = {b};
  return made;
}

schedule_result plan_for(const problem& given) {
  schedule_result plan = schedule<clp_master>(given, {.search = {.work_limit = 200}});
  CHECK(check(given, plan.duties).faults.size() == plan.uncovered.size());
  return plan;
}

int days_for(const problem& given) {
  const schedule_result plan = plan_for(given);
  CHECK(plan.uncovered.empty());
  return plan.figures.total.days;
}

std::string rule_against(const problem& given) {
  const schedule_result plan = plan_for(given);
  CHECK(plan.status == solve_status::partial);
  return plan.uncovered.empty() ? "none" : plan.uncovered.front().rule;
}

/// A return every `interval` from 6:00, for twelve hours.
problem shuttle(seconds interval) {
  problem made = empty_line();
  for (seconds time = 6h; time < 18h; time += interval) add_return(made, time, time + 70min);
  made.rules = {.transfer = 5min, .spread = {10h, 26h}, .work = {7h, 14h}, .meals = {{11h, 14h, 40min}}};
  return made;
}

struct at_most_trains {
  static constexpr std::string_view name = "trains";
  static constexpr std::size_t fields = 1;
  int most = 0;

  bool extend(rule_memory<fields> memory, const duty_step& step, const duty_context&) const {
    if (step.what == step_kind::work) ++memory[0];
    return memory[0] <= most;
  }
};

}  // namespace

TEST_CASE("rule 1: a trip that needs a crew of its own gets one, which rides home") {
  problem given = two_returns();
  const schedule_result before = plan_for(given);
  CHECK(before.status == solve_status::optimal);
  CHECK(before.figures.objective == 1);
  add_train(given.timetable, a, 8h + 5min, b, 9h + 5min);
  CHECK(plan_for(given).figures.objective == doctest::Approx(2.01));
}

TEST_CASE("rule 2: a job is covered like a trip") {
  problem given = two_returns();
  given.jobs.push_back({"wash", a, 9h, a, 9h + 30min});
  CHECK(days_for(given) == 2);
}

TEST_CASE("rule 3: a duty ends at its own depot, by access if need be") {
  problem given = two_returns();
  add_train(given.timetable, a, 13h, c, 14h);
  CHECK(rule_against(given) == "depot");
  given.depots.front().access = {{c, 30min}};
  CHECK(plan_for(given).figures.objective == doctest::Approx(1.01));
}

TEST_CASE("rules 4 to 7, 10 and 11: each limit splits a duty that breaks it by a minute") {
  problem given = two_returns();
  labour_rules& rules = given.rules;
  seconds* limit = nullptr;
  seconds tighter = -1min;
  SUBCASE("spread") { *(limit = &rules.spread.day) = 280min; }
  SUBCASE("working time") {
    rules.least_break = 20min;
    *(limit = &rules.work.day) = 260min;
  }
  SUBCASE("breaks") {
    rules.least_break = 20min;
    rules.breaks.over = 3h;
    *(limit = &rules.breaks.total) = 20min;
    tighter = 1min;
  }
  SUBCASE("meals") {
    *(limit = &rules.meals.emplace_back(meal_window{10h + 15min, 11h}).length) = 15min;
    tighter = 1min;
  }
  SUBCASE("continuous driving") {
    rules.stint_gap = 30min;
    *(limit = &rules.stint) = 280min;
  }
  SUBCASE("the gap between stints") {
    rules.stint = 3h;
    *(limit = &rules.stint_gap) = 20min;
    tighter = 1min;
  }
  CHECK(days_for(given) == 1);
  *limit += tighter;
  CHECK(days_for(given) == 2);
}

TEST_CASE("rule 8: a depot works only its range and its classes") {
  problem given = two_returns();
  SUBCASE("range") {
    given.depots.front().range = {a};
    CHECK(rule_against(given) == "range");
  }
  SUBCASE("classes") {
    given.timetable.trains.back().train_class = "express";
    given.depots.front().classes = {{""}};
    CHECK(rule_against(given) == "classes");
    CHECK(plan_for(given).uncovered.front().message.starts_with("No crew works train 4 from B 11:40 to A 12:40"));
    given.depots.add({"Other", a});
    given.depots.back().classes = {{"express"}};
    CHECK(days_for(given) == 2);
  }
}

TEST_CASE("rule 9: a night away needs its sleep") {
  problem given = night_away();
  given.rules.sleep = 6h;
  CHECK(days_for(given) == 2);
  given.rules.sleep += 1min;
  CHECK(rule_against(given) == "sleep");
}

TEST_CASE("rule 12: a duty replaces a base duty of its own kind") {
  problem given = night_away();
  given.base = {{"N1", depot_id{0}, duty_kind::overnight, 4h, 40h}};
  CHECK(plan_for(given).duties.at(0).name == "N1");
  given.base->front().kind = duty_kind::day;
  CHECK(rule_against(given) == "base");
}

TEST_CASE("rules 13 and 14: a duty keeps to its base duty's hours") {
  problem given = two_returns();
  given.rules.base_margin = 40min;
  given.base = {{"long", depot_id{0}, duty_kind::day, 8h, 12h},
                {"early", depot_id{0}, duty_kind::day, 7h, 10h},
                {"late", depot_id{0}, duty_kind::day, 10h, 13h}};
  CHECK(days_for(given) == 1);
  SUBCASE("sign-on") { given.base->front().sign_on += 1min; }
  SUBCASE("sign-off") { given.rules.base_margin -= 1min; }
  CHECK(days_for(given) == 2);
}

TEST_CASE("too low a cap on work-days is proved infeasible, and the rest is planned") {
  problem given = two_returns();
  given.rules.spread.day = 3h;
  given.depots.front().max_days = 1;
  const schedule_result plan = plan_for(given);
  CHECK(plan.status == solve_status::infeasible);
  CHECK(plan.duties.size() == 1);
  CHECK(plan.uncovered.at(0).message.find("max_days") != std::string::npos);
}

TEST_CASE("drivers and conductors each cover every trip") {
  problem given = two_returns();
  given.depots.add({.name = "Guards", .station = a, .role = crew_role::conductor});
  CHECK(days_for(given) == 2);
}

TEST_CASE("a railway's own rule shapes the duties, and is blamed where it must be") {
  const problem given = two_returns();
  CHECK(schedule<clp_master>(given, {}, at_most_trains{2}).figures.objective == 2);
  CHECK(schedule<clp_master>(given, {}, at_most_trains{0}).uncovered.at(0).rule == "trains");
}

TEST_CASE("the workload variant uses its work-days to even out the work") {
  problem given = shuttle(75min);
  const workload_figures fewest = plan_for(given).figures.total;
  given.workload.emplace();
  given.depots.front().max_days = 5;
  const workload_figures even = plan_for(given).figures.total;
  CHECK(fewest.days < 5);
  CHECK(even.days == 5);
  CHECK(even.mean_work < fewest.mean_work);
  CHECK(even.sd_work < fewest.sd_work);
}

TEST_CASE("a larger plan is legal, repeats on two threads, and beats no bound of the paper's method") {
  const problem given = shuttle(20min);
  const schedule_options options{.search = {.work_limit = 150, .threads = 2}};
  const schedule_result plan = schedule<clp_master>(given, options);
  CHECK(check(given, plan.duties).faults.empty());
  CHECK(plan.duties == schedule<clp_master>(given, options).duties);
  const schedule_result paper = schedule<clp_master>(given, {.method = solve_method::paper});
  CHECK(check(given, paper.duties).faults.empty());
  CHECK(paper.bound.value_or(unbounded) <= plan.figures.objective + 1e-9);
  CHECK(plan.bound.value_or(0) <= paper.figures.objective + 1e-9);
}

TEST_CASE("a search that is stopped gives its best plan so far") {
  const problem given = shuttle(20min);
  std::stop_source stop;
  double reported = 0;
  const auto on_progress = [&](const progress& state) {
    reported = state.objective.value_or(0);
    if (state.objective) stop.request_stop();
  };
  const schedule_result plan =
      schedule<clp_master>(given, {.search = {.stop = stop.get_token(), .on_progress = on_progress}});
  CHECK(plan.status == solve_status::feasible);
  CHECK(plan.figures.objective == doctest::Approx(reported));
  CHECK(check(given, plan.duties).faults.empty());
}

TEST_CASE("a problem that cannot be meant is refused") {
  problem given = two_returns();
  SUBCASE("no depot") { given.depots.clear(); }
  SUBCASE("meals that overlap across midnight") { given.rules.meals = {{23h, 26h, 30min}, {1h, 3h, 30min}}; }
  SUBCASE("a train that goes back in time") { add_train(given.timetable, a, 9h, b, 8h); }
  SUBCASE("workload with no cap") { given.workload.emplace(); }
  CHECK_THROWS_AS(std::ignore = schedule<clp_master>(given), std::invalid_argument);
}

}  // namespace crew_tests
