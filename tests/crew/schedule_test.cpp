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
  CHECK(plan.faults.empty());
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

/// Each change of trains after the first costs a work-day.
struct dear_changes {
  static constexpr std::string_view name = "changes";
  static constexpr std::size_t fields = 1;

  bool extend(rule_memory<fields> memory, const duty_step& step, const duty_context&) const {
    if (step.what == step_kind::work) ++memory[0];
    return true;
  }
  double cost(std::span<const std::int32_t, fields> memory, const duty_step& step, const duty_context&) const {
    return step.what == step_kind::work && memory[0] >= 2 ? price : 0;
  }
  double price = 1;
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
  CHECK(check(given, plan_for(given).duties, at_most_trains{3}).faults.at(0).rule == "trains");
}

TEST_CASE("a railway's own rule can add a cost") {
  const problem given = two_returns();
  const schedule_result cheap = schedule<clp_master>(given, {}, dear_changes{0.125});
  CHECK(cheap.duties.size() == 1);
  CHECK(cheap.figures.own_costs == 0.25);
  CHECK(cheap.figures.objective == 1.25);
  const schedule_result dear = schedule<clp_master>(given, {}, dear_changes{});
  CHECK(dear.figures.objective == 2);
  CHECK(dear.status == solve_status::optimal);
}

TEST_CASE("each rule of an agreement splits a duty that breaks it by a minute") {
  problem given = two_returns();
  labour_rules& rules = given.rules;
  seconds* limit = nullptr;
  seconds tighter = -1min;
  SUBCASE("a shift's spread") { *(limit = &rules.shift.emplace().spread) = 280min; }
  SUBCASE("a shift's work") { *(limit = &rules.shift.emplace().work) = 280min; }
  SUBCASE("the longest gap") { *(limit = &rules.longest_gap.emplace()) = 20min; }
  SUBCASE("the end of the night") {
    *(limit = &rules.night.emplace(night_limit{23h, {}, 4h}).to) = 32h;
    tighter = 1min;
  }
  SUBCASE("a station's time to transfer") {
    *(limit = &rules.transfer_at.emplace_back(station_transfer{a}).time) = 20min;
    tighter = 1min;
  }
  SUBCASE("the margin of a break") {
    rules.least_break = 20min;
    rules.work.day = 260min;
    *(limit = &rules.break_margin) = 130min;
    tighter = 1min;
  }
  CHECK(days_for(given) == 1);
  *limit += tighter;
  CHECK(days_for(given) == 2);
}

TEST_CASE("a break counts only where there is room for one") {
  problem given = two_returns();
  given.rules = {.least_break = 20min, .work = {260min, 16h}, .break_at = {{a}}};
  CHECK(days_for(given) == 1);
  given.rules.break_at = {{b}};
  CHECK(days_for(given) == 2);
}

TEST_CASE("a break beside the sign-on gets a warning, and a margin rules it out") {
  problem given = empty_line();
  given.depots.front().access = {{b, 20min}};
  add_train(given.timetable, b, 8h, a, 11h + 30min);
  add_train(given.timetable, a, 11h + 40min, b, 15h);
  given.rules = {.breaks = {6h, 45min}};
  const schedule_result early = plan_for(given);
  CHECK(early.figures.total.days == 1);
  CHECK(early.warnings.at(0).rule == "break_margin");
  given.rules.break_margin = 1h;
  const schedule_result two = plan_for(given);
  CHECK(two.figures.total.days == 2);
  CHECK(two.warnings.empty());
  CHECK(two.duties.at(0).legs.at(0).arrival == 8h);
}

TEST_CASE("a shift longer than a day duty gets a warning, and `shift` rules it out") {
  problem given = night_away();
  add_return(given, 8h, 10h);
  given.rules.spread = {11h, 30h};
  CHECK(plan_for(given).warnings.at(0).rule == "shift");
  CHECK(days_for(given) == 2);
  given.rules.shift = {.spread = 11h};
  const schedule_result plan = plan_for(given);
  CHECK(plan.warnings.empty());
  for (const duty& made : plan.duties) CHECK(shifts_of(made, given.rules).front().spread() <= 11h);
}

TEST_CASE("a depot's share of overnight duties is kept") {
  problem given = night_away();
  add_return(given, 15h, 17h);
  CHECK(days_for(given) == 2);
  given.depots.front().overnight_share = 0.5;
  CHECK(days_for(given) == 3);
  given.depots.front().overnight_share = 0;
  CHECK(rule_against(given) == "overnight_share");
}

TEST_CASE("locked duties stay as they are, and the rest is planned around them") {
  problem given = two_returns();
  const duty whole = plan_for(given).duties.at(0);
  given.locked = {{"Home-1", depot_id{0}, {whole.legs[0], whole.legs[1]}}};
  const schedule_result plan = plan_for(given);
  REQUIRE(plan.duties.size() == 2);
  CHECK(plan.duties[0] == given.locked[0]);
  CHECK(plan.duties[1].name == "Home-2");
  CHECK(plan.status == solve_status::optimal);
  CHECK(plan.bound == 2);
  CHECK(check(given, std::vector{whole}).faults.at(0).rule == "locked");

  SUBCASE("they count towards the cap on work-days") {
    given.depots.front().max_days = 1;
    CHECK(plan_for(given).status == solve_status::infeasible);
  }
  SUBCASE("one that breaks a rule changes the status") {
    given.locked = {whole};
    given.rules.spread.day = 4h;
    const schedule_result broken = schedule<clp_master>(given);
    CHECK(broken.status == solve_status::partial);
    CHECK(broken.faults.at(0).rule == "spread");
  }
}

TEST_CASE("pay replaces work-days, and is given by its parts") {
  problem given = two_returns();
  given.rules.least_break = 20min;
  given.pay = {.minimum = 2h + 30min, .overtime = overtime_terms{4h, 1.5}, .break_share = 0.75};
  const schedule_result one = plan_for(given);
  CHECK(one.status == solve_status::optimal);
  CHECK(one.figures.pay.value().work == doctest::Approx(260 / 60.0));
  CHECK(one.figures.pay.value().overtime == doctest::Approx(10 / 60.0));
  CHECK(one.figures.objective == doctest::Approx((260 + 10 + 15) / 60.0));
  given.pay->overtime->factor = 3;
  const schedule_result two = plan_for(given);
  CHECK(two.figures.pay.value().guarantee == doctest::Approx(40 / 60.0));
  CHECK(two.figures.objective == doctest::Approx(5));
}

TEST_CASE("nobody changes at a relief station that the train only passes") {
  problem given = empty_line();
  given.relief = {b};
  given.depots.front().access = {{b, 10min}, {c, 10min}};
  given.rules.stint = 90min;
  given.rules.stint_gap = 10min;
  given.timetable.trains.add({"1", {{a, 8h, 8h}, {b, 9h, 9h}, {c, 10h, 10h}}});
  CHECK(days_for(given) == 2);
  given.timetable.trains.front().calls[1].stops = false;
  CHECK(rule_against(given) == "stint");
}

TEST_CASE("a run that its limit cuts short says that time ran out") {
  const schedule_result plan = schedule<clp_master>(two_returns(), {.search = {.time_limit = 0s}});
  REQUIRE(plan.uncovered.size() == 4);
  CHECK(plan.uncovered[0].message.find("time ran out") != std::string::npos);
}

TEST_CASE("crews that could swap trains for nothing stay with their own") {
  problem given = empty_line();
  given.relief = {b};
  for (const seconds late : {0min, 2min, 4min}) {
    const std::string name = std::to_string(late.count());
    given.timetable.trains.add({name, {{a, 8h + late, 8h + late}, {b, 9h + late, 9h + 20min - late}, {a, 10h, 10h}}});
  }
  for (const duty& made : plan_for(given).duties) CHECK(made.legs.front().train == made.legs.back().train);
}

TEST_CASE("of two crews on a train, the one that has worked it so far goes on working it") {
  problem given = empty_line();
  given.relief = {b};
  given.timetable.trains.add({"long", {{c, 9h, 9h}, {b, 10h, 10h}, {a, 11h, 11h}}});
  add_train(given.timetable, a, 7h, b, 8h);
  add_train(given.timetable, a, 7h + 30min, c, 8h + 30min);
  const crew::detail::trip_index index{given};
  const auto sketch = [&](std::initializer_list<int> trips) {
    crew::detail::step_list steps{
        crew::detail::sign_on_before(index.trips()[trip_id{*trips.begin()}].departure, 1, a, given.rules)};
    for (const int piece : trips)
      crew::detail::append_trip(steps, given, index.trips(), trip_id{piece}, step_kind::work, 1);
    steps.push_back(crew::detail::sign_off_after(steps.back(), given.rules));
    std::erase_if(steps, [](const duty_step& step) { return step.is_gap(); });
    return crew::detail::duty_sketch{depot_id{0}, {}, steps};
  };
  std::vector duties{sketch({0, 3}), sketch({1, 2, 3})};
  crew::detail::duty_polish<>{index}.run(duties);
  CHECK(duties[0].steps[2].what == step_kind::ride);
  CHECK(duties[1].steps[3].what == step_kind::work);
}

TEST_CASE("a duty that rides in a circle gets a warning") {
  const problem given = two_returns();
  std::vector<duty> duties = plan_for(given).duties;
  CHECK(check(given, duties).warnings.empty());
  duties[0].legs[2].what = duties[0].legs[3].what = activity::ride;
  CHECK(check(given, duties).warnings.at(0).rule == "deadhead_cost");
}

TEST_CASE("depots that share no trip are planned apart, on threads, and their bounds add up") {
  problem given = shuttle(75min);
  const double alone = plan_for(given).figures.objective;
  given.depots.add({.name = "Guards", .station = a, .role = crew_role::conductor});
  CHECK(crew::detail::independent_groups(crew::detail::trip_index{given}).size() == 2);
  const schedule_result plan = schedule<clp_master>(given, {.search = {.work_limit = 200, .threads = 2}});
  CHECK(plan.figures.objective == doctest::Approx(2 * alone));
  CHECK(plan.bound.value() > alone);

  // Under a time limit each group is visited twice, unless it is proved sooner.
  given = two_returns();
  given.depots.add({.name = "Guards", .station = a, .role = crew_role::conductor});
  const schedule_result timed = schedule<clp_master>(given, {.search = {.time_limit = wall_time{60}, .threads = 2}});
  CHECK(timed.status == solve_status::optimal);
  CHECK(timed.figures.objective == doctest::Approx(2 * plan_for(two_returns()).figures.objective));
}

TEST_CASE("no bound is negative, however dear a deadhead") {
  problem given = shuttle(20min);
  given.rules.deadhead_cost = 10;
  double least = unbounded;
  const auto note = [&](const progress& state) { least = std::min(least, state.bound.value_or(unbounded)); };
  const schedule_result plan = schedule<clp_master>(given, {.search = {.work_limit = 30, .on_progress = note}});
  CHECK(least == 0);
  CHECK(plan.bound.value() >= 0);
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

TEST_CASE("the paper's method does not pass off its greedy start as its result") {
  const auto is_greedy = [](std::uint64_t work) {
    const schedule_result plan = schedule<clp_master>(shuttle(75min), {{.work_limit = work}, solve_method::paper});
    CHECK(plan.uncovered.empty());
    return std::ranges::count(plan.warnings, "method", &fault::rule) > 0;
  };
  CHECK(is_greedy(1));
  CHECK_FALSE(is_greedy(no_work_limit));
}

TEST_CASE("hours are set beside the tightest limit that applies") {
  problem given = two_returns();
  const duty whole = plan_for(given).duties.at(0);
  given.rules.shift = {.spread = 4h};
  given.rules.night = {4h, 9h, 5h};
  given.rules.breaks = {4h, 30min};
  const hours_account account = hours_of(whole, given.rules);
  CHECK((account.spread.time == 280min && account.spread.limit == 4h && !account.spread.kept()));
  CHECK((account.work.limit == 5h && account.work.kept()));
  CHECK((account.breaks.limit == 30min && !account.breaks.kept()));
  CHECK_FALSE(account.stint.limit);
}

TEST_CASE("a search that is stopped gives its best plan so far") {
  const problem given = shuttle(20min);
  std::stop_source stop;
  double first = 0;
  double reported = 0;
  const auto on_progress = [&](const progress& state) {
    if (!stop.stop_requested()) first = state.objective.value_or(0);
    reported = state.objective.value_or(0);
    if (state.objective) stop.request_stop();
  };
  const schedule_result plan =
      schedule<clp_master>(given, {.search = {.stop = stop.get_token(), .on_progress = on_progress}});
  CHECK(plan.status == solve_status::feasible);
  CHECK(plan.figures.objective == doctest::Approx(reported));
  CHECK(plan.figures.objective <= first + 1e-9);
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
