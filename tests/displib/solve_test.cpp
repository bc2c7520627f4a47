#include "railopt/train/displib/solve.hpp"

#include <doctest/doctest.h>

#include <ranges>
#include <stop_token>
#include <vector>

#include "displib/problems.hpp"
#include "railopt/train/displib/check.hpp"

namespace solve_test {

using namespace railopt;
using namespace railopt::train::displib;
namespace inner = railopt::train::displib::detail;

void check_sound(const problem& given, const result& found) {
  REQUIRE(found.best);
  const verdict judged = check(given, *found.best);
  REQUIRE_MESSAGE(judged.faults.empty(), judged.faults.front());
  CHECK(found.bound <= judged.objective);
  CHECK(found.history.back().objective == judged.objective);
}

TEST_CASE("small problems end as brute force says, and nearly all at its optimum") {
  random_source random{1};
  int feasible = 0;
  int missed = 0;
  for (int trial = 0; trial < 200; ++trial) {
    CAPTURE(trial);
    const problem given = testing::tangle(random, 3, random.between(1, 4), 3, 0.15);
    const std::optional<cost> optimum = testing::brute_force{given}.optimum;
    const result found = solve(given, {.search = {.work_limit = 500}});
    if (!optimum) {
      CHECK(found.status == solve_status::infeasible);
      CHECK_FALSE(found.best);
      continue;
    }
    check_sound(given, found);
    CHECK(found.bound <= *optimum);
    if (found.status == solve_status::optimal) CHECK(found.best->objective_value == *optimum);
    ++feasible;
    missed += found.best->objective_value > *optimum ? 1 : 0;
  }
  CHECK(feasible > 100);
  CHECK(feasible < 190);
  CHECK(missed <= 2);
}

TEST_CASE("long tangled routes never clash or deadlock") {
  random_source random{2};
  for (int trial = 0; trial < 30; ++trial) {
    CAPTURE(trial);
    const problem given = testing::tangle(random, 5, 30, 12, 0);
    check_sound(given, solve(given, {.search = {.work_limit = 400}}));
  }
}

TEST_CASE("a single track with a train standing in every loop is cleared") {
  random_source random{3};
  for (int trial = 0; trial < 8; ++trial) {
    CAPTURE(trial);
    const problem given = testing::single_track(random, 16, 13, 12);
    const result found = solve(given, {.search = {.work_limit = 600}});
    check_sound(given, found);
    CHECK(found.best->objective_value < found.history.front().objective);
  }
}

TEST_CASE("two trains that would have to swap places are named") {
  const auto crossing = [](int from, int to) {
    return operation_graph{{.min_duration = seconds{1},
                            .start_ub = seconds{},
                            .resources = {{resource_id{from}}},
                            .successors = {operation_id{1}}},
                           {.resources = {{resource_id{to}}}, .successors = {operation_id{2}}},
                           {}};
  };
  const result found = solve({.trains = {crossing(0, 1), crossing(1, 0)}, .resources = {"west", "east"}});
  CHECK(found.status == solve_status::infeasible);
  CHECK(found.cause.starts_with("Trains 0 and 1"));
}

TEST_CASE("a problem without trains costs nothing") {
  const result found = solve({});
  CHECK(found.status == solve_status::optimal);
  CHECK(found.best == solution{});
}

TEST_CASE("the same seed and work limit give the same solution on any number of threads") {
  random_source random{4};
  const problem given = testing::single_track(random, 12, 8, 3);
  std::vector<solution> heard;
  const auto listen = [&](const solution& better) { heard.push_back(better); };
  const result found = solve(given, {.search = {.work_limit = 1500, .threads = 3}, .on_solution = listen});
  check_sound(given, found);
  for (const unsigned threads : {1U, 2U}) {
    CHECK(found.best == solve(given, {.search = {.work_limit = 1500, .threads = threads}}).best);
  }
  CHECK(found.best == heard.back());
  CHECK(std::ranges::is_sorted(heard, std::greater{}, &solution::objective_value));
  for (const solution& each : heard) CHECK(check(given, each).faults.empty());
}

TEST_CASE("a search that is long enough for heats keeps to its limit and ends at the optimum") {
  problem given{.resources = {"track"}};
  for (const int duration : {30, 10}) {
    const train_id train = given.trains.add({{.successors = {operation_id{1}}}, {.successors = {operation_id{2}}}, {}});
    given.trains[train][operation_id{1}].min_duration = seconds{duration};
    given.trains[train][operation_id{1}].resources = {{.resource = resource_id{0}}};
    given.objective.push_back({.train = train, .operation = operation_id{2}, .coeff = 1});
  }
  const result found = solve(given, {.search = {.work_limit = 40'000}});
  check_sound(given, found);
  CHECK(found.best->objective_value == 10 + 40);
  CHECK(found.work == 40'000);
}

TEST_CASE("a stopped search returns what it has") {
  random_source random{5};
  const problem given = testing::single_track(random, 12, 8, 3);
  std::stop_source stop;
  const options chosen{.search = {.work_limit = 1'000'000'000, .stop = stop.get_token()},
                       .on_solution = [&](const solution& /*first*/) { stop.request_stop(); }};
  check_sound(given, solve(given, chosen));
  const result stopped_at_once = solve(given, chosen);
  CHECK(stopped_at_once.status == solve_status::unknown);
  CHECK_FALSE(stopped_at_once.best);
}

TEST_CASE("a fault in the solution changes the status, and a bound above its cost is an error") {
  random_source random{5};
  const problem given = testing::single_track(random, 6, 4, 1);
  const result sound = solve(given, {.search = {.work_limit = 50}});
  result faulty = sound;
  faulty.best->events.pop_back();
  faulty = inner::verified(given, faulty);
  CHECK(faulty.status == solve_status::partial);
  CHECK_FALSE(faulty.faults.empty());
  result boastful = sound;
  boastful.bound = sound.best->objective_value + 1;
  CHECK_THROWS_AS((void)inner::verified(given, boastful), internal_error);
}

TEST_CASE("fusion finds the cheapest valid mixture of whole trains, and splicing a valid one that is no dearer") {
  constexpr int trains = 7;
  random_source random{6};
  int better_than_both = 0;
  for (int trial = 0; trial < 40; ++trial) {
    problem given = testing::tangle(random, trains, 4, 14, 0);
    // With no release time, a mixture may be valid only by a lucky order of one second's events.
    for (operation& each : given.trains | std::views::join) {
      for (resource_use& use : each.resources) ++use.release_time;
    }
    const inner::instance prepared{given};
    const auto with_late_entries = [&] {
      problem later = given;
      for (operation_graph& graph : later.trains) graph.front().start_lb += seconds{random.between(0, 40)};
      const inner::instance late{later};
      return inner::construction{late, random.split()}.attempt(search_budget{{}}).value();
    };
    const inner::timed_routes first = with_late_entries();
    const inner::timed_routes second = with_late_entries();
    const cost better_parent = std::min(price_of(prepared, first), price_of(prepared, second));
    cost cheapest = better_parent;
    for (unsigned mask = 0; mask < 1U << trains; ++mask) {
      inner::timed_routes mixed = first;
      for (const train_id train : mixed.ids()) {
        if ((mask >> train.index() & 1U) != 0) mixed[train] = second[train];
      }
      const solution plan = to_solution(prepared, mixed);
      if (check(given, plan).faults.empty()) cheapest = std::min(cheapest, plan.objective_value);
    }
    const solution fused = to_solution(prepared, inner::fusion{prepared, first, second}.mix());
    CHECK(check(given, fused).faults.empty());
    CHECK(fused.objective_value == cheapest);
    better_than_both += cheapest < better_parent ? 1 : 0;
    const solution spliced = to_solution(prepared, splice(prepared, first, second));
    CHECK(check(given, spliced).faults.empty());
    CHECK(spliced.objective_value <= cheapest);
  }
  CHECK(better_than_both > 0);
}

TEST_CASE("splicing takes each leg of a run from the better solution") {
  problem given;
  operation_graph& graph = given.trains.emplace_back();
  for (int at = 1; at <= 3; ++at) graph.push_back({.successors = {operation_id{at}}});
  graph.emplace_back();
  graph[operation_id{1}].min_duration = seconds{30};
  given.objective = {{.train = train_id{0}, .operation = operation_id{1}, .coeff = 1},
                     {.train = train_id{0}, .operation = operation_id{3}, .coeff = 1}};
  const auto run = [](std::initializer_list<int> starts) {
    inner::timed_route route;
    for (const int start : starts) route.push_back({operation_id{route.size()}, inner::to_ticks(seconds{start})});
    return inner::timed_routes{route};
  };
  const inner::instance prepared{given};
  const inner::timed_routes mixed = splice(prepared, run({0, 10, 50, 90}), run({0, 30, 60, 70}));
  CHECK(check(given, to_solution(prepared, mixed)).faults.empty());
  CHECK(price_of(prepared, mixed) == 10 + 70);
}

}  // namespace solve_test
