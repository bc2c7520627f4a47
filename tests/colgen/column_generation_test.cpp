#include "railopt/colgen/column_generation.hpp"

#include <doctest/doctest.h>

#include <array>
#include <ranges>
#include <set>
#include <string>

#include "colgen/listed_pricer.hpp"
#include "railopt/colgen/lp/clp.hpp"

namespace colgen_tests {

std::vector<int> numbers(const colgen_solution<int>& solution) {
  std::vector<int> found;
  for (const auto& item : solution.columns) found.push_back(item->payload);
  std::ranges::sort(found);
  return found;
}

listed_problem worked_example() {
  const std::vector<double> costs{1, 1, 2, 2, 2, 2, 2};
  const std::vector<std::vector<int>> duties_of_trip{{1, 4, 6}, {2, 3, 5}, {1, 5, 7}, {2, 3, 6, 7}, {4, 6}, {3, 4}};
  listed_problem made{.rows = std::vector<master_row>(6)};
  for (int duty = 0; duty < 7; ++duty) made.pricer.all.push_back({costs[duty], {}, duty});
  for (std::uint32_t trip = 0; trip < 6; ++trip) {
    for (const int duty : duties_of_trip[trip]) made.pricer.all[duty - 1].entries.push_back({trip});
  }
  return made;
}

TEST_CASE("the crew paper's worked example costs 4, with duties 1, 2 and 4") {
  const listed_problem given = worked_example();
  for (const bool plain : {false, true}) {
    const auto result =
        column_generation{given.rows, given.pricer, clp_master{}, {.plain = plain, .cost_step = 1}}.solve();
    CHECK(result.status == solve_status::optimal);
    CHECK(result.best.objective == doctest::Approx(4));
    CHECK(numbers(result.best) == std::vector{0, 1, 3});
  }
}

TEST_CASE("the relaxation reaches the value of the whole linear program, smoothed or not") {
  random_source random{5};
  for (int trial = 0; trial < 40; ++trial) {
    listed_problem given = random_problem(random, 20, 120);
    relaxation whole{given.rows, given.pricer, clp_master{}};
    for (std::size_t row = 0; row < given.rows.size(); ++row) {
      master_row awake = given.rows[row];
      awake.lazy = false;
      whole.set_row(row, awake);
    }
    for (const column<int>& item : given.pricer.all) whole.add(item);
    search_budget budget{{}};
    whole.solve(budget, {.rounds = 0});

    relaxation generated{
        given.rows, given.pricer, clp_master{}, {.smoothing = trial % 2 * 0.7, .columns_per_row = 0.3}};
    REQUIRE(generated.solve(budget) == relaxation_status::solved);
    CHECK(generated.objective() == doctest::Approx(whole.objective()));
    CHECK(generated.bound().value() == doctest::Approx(whole.objective()));

    relaxation approximate{given.rows, given.pricer, clp_master{}, {.approximate_above = 0}};
    for (int call = 0; call < 10; ++call) approximate.solve(budget);
    CHECK(approximate.bound().value() <= whole.objective() + 1e-6);
    CHECK(approximate.bound().value() >= 0.97 * whole.objective());
  }
}

TEST_CASE("solutions, bounds and claims of infeasibility agree with enumeration") {
  random_source random{9};
  int solvable = 0;
  int reached = 0;
  int refuted = 0;
  for (int trial = 0; trial < 120; ++trial) {
    const listed_problem given = random_problem(random, 8, 10);
    const double optimum = given.optimum();
    const colgen_options options{.relaxation = {.approximate_above = trial % 3 == 0 ? 0U : 99U, .cost_ceiling = 200},
                                 .patience = 30,
                                 .cost_step = 1};
    double last = unbounded;
    const auto result = column_generation{given.rows, given.pricer, clp_master{}, options}.solve(
        {.threads = 1U + trial % 2}, [&](const colgen_solution<int>& found) {
          CHECK(found.objective < last);
          CHECK(given.cost_of(numbers(found)) == doctest::Approx(last = found.objective));
        });
    CHECK(result.bound.value_or(0) <= optimum + 1e-6);
    if (result.status == solve_status::optimal) CHECK(result.best.objective == doctest::Approx(optimum));
    if (result.status == solve_status::infeasible) CHECK(optimum == unbounded);
    if (optimum == unbounded) CHECK_FALSE(result.best.unmet_rows.empty());
    solvable += optimum < unbounded;
    reached += last == doctest::Approx(optimum);
    refuted += result.status == solve_status::infeasible;
  }
  CHECK(reached >= solvable * 95 / 100);
  CHECK(refuted > 0);
}

TEST_CASE("an infeasible problem names the row that nothing meets, and meets the rest") {
  listed_problem given = worked_example();
  given.rows.emplace_back();
  const auto result =
      column_generation{given.rows, given.pricer, clp_master{}, {.relaxation = {.cost_ceiling = 12}, .patience = 10}}
          .solve();
  CHECK(result.status == solve_status::infeasible);
  CHECK(result.best.unmet_rows == std::vector<std::size_t>{6});
  CHECK(result.best.objective == doctest::Approx(4));
}

TEST_CASE("branching on a whole row lifts the bound of an odd cycle") {
  listed_problem given{.rows = {{}, {}, {}, {.lower = 0}}};
  for (std::uint32_t at = 0; at < 3; ++at)
    given.pricer.all.push_back({1.3, {{at}, {(at + 1) % 3}, {3}}, static_cast<int>(at)});
  CHECK(column_generation{given.rows, given.pricer, clp_master{}, {.patience = 5}}.solve().bound.value() ==
        doctest::Approx(1.95));
  CHECK(column_generation{given.rows, given.pricer, clp_master{}, {.whole_row = 3}}.solve().status ==
        solve_status::optimal);
}

/// Proves nothing unless it is asked to, and counts how often that is.
struct sparing_pricer : listed_pricer {
  int* proofs = nullptr;
  int* searches = nullptr;

  [[nodiscard]] pricing_result<int> price(const pricing_request& request) const {
    pricing_result<int> result = listed_pricer::price(request);
    const bool exact = request.effort == pricing_effort::exact;
    if (exact) ++*(request.proof_wanted ? proofs : searches);
    if (!exact || !request.proof_wanted) result.least_reduced_cost.reset();
    return result;
  }
};

/// A covering problem, and the value of its relaxation.
std::pair<listed_problem, double> random_cover(random_source& random) {
  listed_problem given = random_problem(random, 40, 400);
  std::ranges::fill(given.rows, master_row{});
  relaxation exact{given.rows, given.pricer, clp_master{}};
  search_budget budget{{}};
  exact.solve(budget);
  return {given, exact.objective()};
}

TEST_CASE("an approximate master's duals settle before a proof is asked for, which then comes near the relaxation") {
  random_source random{11};
  for (int trial = 0; trial < 10; ++trial) {
    const auto [given, relaxed] = random_cover(random);
    int proofs = 0;
    int searches = 0;
    column_generation search{given.rows,
                             sparing_pricer{given.pricer, &proofs, &searches},
                             augmented_lagrangian_master{},
                             {.stages = {.improve = {.enabled = false}}}};
    const double bound = search.solve().bound.value();
    CHECK(bound <= relaxed + 1e-6);
    CHECK(bound > 0.99 * relaxed);
    CHECK(searches >= proofs);
  }
}

TEST_CASE("proofs with ever shorter steps come nearer to the relaxation") {
  random_source random{12};
  std::array<double, 2> gaps{};
  for (int trial = 0; trial < 10; ++trial) {
    const auto [given, relaxed] = random_cover(random);
    for (const bool tighten : {false, true}) {
      const colgen_stages stages{.bound = {.tighten = tighten}, .improve = {.enabled = false}};
      column_generation search{given.rows, given.pricer, augmented_lagrangian_master{}, {.stages = stages}};
      const double gap = relaxed - search.solve().bound.value();
      CHECK(gap > -1e-6);
      gaps[tighten ? 1 : 0] += gap;
    }
  }
  CHECK(gaps[1] < gaps[0]);
}

struct watching_pricer : listed_pricer {
  std::optional<open_rows>* seen;

  pricing_result<int> price(const pricing_request& request) const {
    *seen = request.open == nullptr ? std::nullopt : std::optional{*request.open};
    return listed_pricer::price(request);
  }
};

TEST_CASE("pricers are told which rows the fixed columns leave open") {
  const listed_problem given = worked_example();
  std::optional<open_rows> seen;
  relaxation relaxed{given.rows, watching_pricer{given.pricer, &seen}, clp_master{}};
  search_budget budget{{.threads = 1}};
  const auto open_after = [&](int duty) {
    relaxed.unfix_after(0);
    relaxed.fix(std::make_shared<const column<int>>(given.pricer.all[duty]));
    relaxed.solve(budget);
    return seen.value();
  };
  relaxed.solve(budget);
  CHECK_FALSE(seen);
  const open_rows first = open_after(0);
  CHECK(first.wanted == std::vector{false, true, false, true, true, true});
  CHECK(open_after(1).stamp != first.stamp);
  CHECK(open_after(0).stamp == first.stamp);
}

TEST_CASE("a dive that undoes its dearest step gets under a cutoff more often than one with no way back") {
  random_source random{13};
  std::array<int, 2> reached{};
  for (int trial = 0; trial < 60; ++trial) {
    listed_problem given = random_problem(random, 40, 300);
    std::ranges::fill(given.rows, master_row{});
    for (column<int>& item : given.pricer.all) item.cost = 2 + random.uniform() / 10;
    search_budget budget{{}};
    relaxation root{given.rows, given.pricer, clp_master{}};
    root.solve(budget);
    for (const std::size_t backtracks : {0U, 10U}) {
      relaxation relaxed{root};
      const double cutoff = 1.12 * root.objective();
      const detail::dive_settings settings{.backtracks = backtracks, .cutoff = cutoff, .undo_dearest_step = true};
      const auto found = detail::dive{relaxed, settings}.run(budget);
      CHECK(given.cost_of(numbers(found.solution)) == doctest::Approx(found.merit));
      reached[backtracks > 0 ? 1 : 0] += found.merit < cutoff ? 1 : 0;
    }
  }
  CHECK(reached[1] > reached[0]);
}

TEST_CASE("a dive that leaves some columns to the last still meets every row") {
  listed_problem given{.rows = {{}, {}, {}, {}}};
  for (std::uint32_t at = 0; at < 3; ++at) given.pricer.all.push_back({1, {{at}, {(at + 1) % 3}}});
  given.pricer.all.push_back({0, {{3}}});
  for (const bool free : {false, true}) {
    relaxation relaxed{given.rows, given.pricer, clp_master{}};
    search_budget budget{{}};
    const detail::dive_settings settings{.free_columns_last = free, .whole_columns_last = !free};
    CHECK(detail::dive{relaxed, settings}.run(budget).merit == doctest::Approx(2));
    CHECK(relaxed.fixed().front()->cost == 1);
  }
}

TEST_CASE("a search repeats under a work limit on any threads, stops on request, and resumes with new costs") {
  random_source random{3};
  listed_problem given = random_problem(random, 60, 400);
  const auto run = [&](unsigned threads) {
    return numbers(
        column_generation{given.rows, given.pricer, clp_master{}}.solve({.work_limit = 300, .threads = threads}).best);
  };
  CHECK(run(1) == run(3));

  std::stop_source pause;
  column_generation search{given.rows, given.pricer, clp_master{}};
  const auto first =
      search.solve({.stop = pause.get_token()}, [&](const colgen_solution<int>&) { pause.request_stop(); });
  CHECK(given.cost_of(numbers(first.best)) == doctest::Approx(first.best.objective));

  for (column<int>& item : given.pricer.all) item.cost = 11 - item.cost;
  search.revise(given.rows, given.pricer, [](const column<int>& item) { return 11 - item.cost; });
  const auto second = search.solve({.work_limit = 300});
  CHECK(given.cost_of(numbers(second.best)) == doctest::Approx(second.best.objective));
  CHECK(second.best.objective < given.cost_of(numbers(first.best)));
}

TEST_CASE("solutions come as a range, which a break pauses and the next loop resumes") {
  static_assert(std::ranges::input_range<solution_stream<int>>);
  random_source random{3};
  const listed_problem given = random_problem(random, 60, 400);
  column_generation search{given.rows, given.pricer, clp_master{}};
  std::uint64_t work = 0;
  const search_options limits{.work_limit = 300, .on_progress = [&](const progress& state) { work = state.work; }};
  double last = unbounded;
  for (const colgen_solution<int>& found : search.solutions(limits)) {
    last = found.objective;
    break;
  }
  CHECK(work < 20);
  CHECK(search.result().best.objective == last);
  const double first = last;
  for (const colgen_solution<int>& found : search.solutions(limits)) {
    CHECK(found.objective < last);
    CHECK(given.cost_of(numbers(found)) == doctest::Approx(last = found.objective));
  }
  CHECK(last < first);
  CHECK(search.result().best.objective == last);
}

TEST_CASE("a stage that is switched off does not run") {
  random_source random{3};
  const listed_problem given = random_problem(random, 60, 400);
  const auto phases = [&](const colgen_stages& stages) {
    std::set<std::string> seen;
    column_generation{given.rows, given.pricer, clp_master{}, {.stages = stages}}.solve(
        {.work_limit = 150, .on_progress = [&](const progress& state) { seen.emplace(state.phase); }});
    return seen;
  };
  CHECK(phases({}) == std::set<std::string>{"start", "relax", "dive", "bound", "improve"});
  CHECK(phases({.dive = {.enabled = false}, .bound = {.enabled = false}, .improve = {.enabled = false}}) ==
        std::set<std::string>{"start", "relax"});
}

TEST_CASE("with no time for two dives, the relaxation is refined first and there is only one") {
  random_source random{3};
  const listed_problem given = random_problem(random, 60, 400);
  const auto phases = [&](double single_dive_above) {
    std::vector<std::string> seen;
    const colgen_options options{.relaxation = {.approximate_above = 0},
                                 .stages = {.refine = {.single_dive_above = single_dive_above},
                                            .bound = {.enabled = false},
                                            .improve = {.enabled = false}}};
    const auto note = [&](const progress& state) {
      if (seen.empty() || seen.back() != state.phase) seen.emplace_back(state.phase);
    };
    const auto result = column_generation{given.rows, given.pricer, clp_master{}, options}.solve(
        {.work_limit = 300, .on_progress = note});
    CHECK(given.cost_of(numbers(result.best)) == doctest::Approx(result.best.objective));
    return seen;
  };
  CHECK(phases(1) == std::vector<std::string>{"start", "relax", "dive", "relax", "improve"});
  CHECK(phases(0) == std::vector<std::string>{"start", "relax", "dive"});
}

TEST_CASE("a dive is paced to end within what it may spend, and no faster") {
  const auto cost_within = [](double allowance) {
    detail::dive_step step{.pace = 0.05, .rounds = 6};
    detail::dive_pacer pacer{step};
    double spent = 0;
    for (int left = 200; left > 0; left -= std::max(1, static_cast<int>(step.pace * left))) {
      const double cost = static_cast<double>(step.rounds + 1) * (0.3 + 0.7 * left / 200);
      spent += cost;
      step = pacer.next(left, step.rounds, cost, allowance - spent);
    }
    return spent;
  };
  const double unhurried = cost_within(unbounded);
  CHECK(cost_within(1.1 * unhurried) == unhurried);
  for (const double share : {0.7, 0.4, 0.25})
    CHECK(cost_within(share * unhurried) == doctest::Approx(share * unhurried).epsilon(0.1));
}

TEST_CASE("a new fixed cost moves the objective and the bound") {
  const listed_problem given = worked_example();
  column_generation search{given.rows, given.pricer, clp_master{}, {.cost_step = 1}};
  search.solve();
  search.set_options({.relaxation = {.fixed_cost = -2.5}, .cost_step = 1});
  const auto result = search.solve();
  CHECK(result.best.objective == doctest::Approx(1.5));
  CHECK(result.bound.value() == doctest::Approx(1.5));
}

TEST_CASE("entries of any sign give the solutions and bounds that enumeration does") {
  random_source random{11};
  int solvable = 0;
  int reached = 0;
  int binding = 0;
  for (int trial = 0; trial < 60; ++trial) {
    CAPTURE(trial);
    listed_problem given = random_problem(random, 6, 10);
    const double without = given.optimum();
    const std::vector<master_row> kinds{
        {-unbounded, 0}, {0, 0}, {-unbounded, -1}, {0, unbounded, {}, true}, {-1, 0, 4.0}};
    given.rows.push_back(random.pick(kinds));
    given.rows.back().any_sign = true;
    for (std::uint32_t number = 0; number < given.pricer.all.size(); ++number) {
      given.pricer.all[number].entries.push_back({6, 1.0 * random.between(-2, 2)});
      given.pricer.all[number].entries.push_back({7 + number});  // each at most once, as enumeration has it
      given.rows.push_back({.lower = 0, .upper = 1});
    }
    const double optimum = given.optimum();
    const colgen_options options{
        .relaxation = {.approximate_above = trial % 3 == 0 ? 0U : 99U, .shortfall_cost = 200, .cost_ceiling = 200},
        .patience = 30,
        .cost_step = 1};
    const auto result = column_generation{given.rows, given.pricer, clp_master{}, options}.solve();
    CHECK(result.bound.value_or(0) <= optimum + 1e-6);
    if (result.status == solve_status::infeasible) CHECK(optimum == unbounded);
    const double cost = given.cost_of(numbers(result.best));
    CHECK(result.best.unmet_rows.empty() == (cost < unbounded));
    if (optimum == unbounded) continue;
    ++solvable;
    binding += optimum > without;
    reached += cost == doctest::Approx(optimum);
  }
  CHECK(binding > 12);
  CHECK(reached >= solvable * 85 / 100);
}

TEST_CASE("a negative entry is refused in a row that does not allow it") {
  column_generation search{{master_row{}}, listed_pricer{}, clp_master{}};
  CHECK_THROWS_WITH_AS(search.add({1, {{0, -1}}}), doctest::Contains("any_sign"), std::invalid_argument);
}

TEST_CASE("a bound above a known solution is an internal error, and not a proof of optimality") {
  listed_problem given = worked_example();
  std::vector<column<int>> best{given.pricer.all[0], given.pricer.all[1], given.pricer.all[3]};
  for (column<int>& item : given.pricer.all) item.cost += 1;  // so that the pricer's proof misses the columns above
  column_generation search{given.rows, given.pricer, clp_master{}, {.cost_step = 1}};
  REQUIRE(search.solve().bound > 5);
  search.offer(best);
  CHECK_THROWS_AS(search.solve(), internal_error);
  CHECK(checked_bound(4 + 1e-9, 4) == 4);
}

}  // namespace colgen_tests
