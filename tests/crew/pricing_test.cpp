#include <doctest/doctest.h>

#include "crew/all_duties.hpp"
#include "crew/whole_model.hpp"
#include "railopt/colgen/lp/clp.hpp"
#include "railopt/crew/schedule.hpp"

namespace crew_tests {
namespace {

double least_reduced_cost(const crew::detail::schedule_model& model, const std::vector<listed_duty>& duties,
                          const std::vector<double>& duals) {
  const problem& given = model.given();
  double least = 0;
  for (const listed_duty& listed : duties) {
    const auto family = std::ranges::find_if(model.families(), [&](const crew::detail::duty_family& each) {
      return each.depot == listed.hours.depot && each.kind == listed.hours.kind;
    });
    if (family == model.families().end()) continue;
    double reduced = listed.cost;
    for (const column_entry& entry : family->entries) reduced -= entry.value * duals[entry.row];
    for (const trip_id piece : listed.worked) reduced += given.rules.deadhead_cost - duals[piece.index()];
    if (!given.base) least = std::min(least, reduced);
    for (std::size_t at = 0; given.base && at < given.base->size(); ++at) {
      const base_duty& slot = (*given.base)[at];
      if (slot.depot == listed.hours.depot && slot.kind == listed.hours.kind && slot.sign_on <= listed.hours.sign_on &&
          listed.hours.sign_off <= slot.sign_off + given.rules.base_margin) {
        least = std::min(least, reduced - duals[model.slot_row(at)]);
      }
    }
  }
  return least;
}

/// The cheapest duties that work each of some trips once, for every set of trips.
std::vector<double> cheapest_partitions(const std::vector<listed_duty>& duties, std::size_t trips) {
  std::vector<double> cheapest(std::size_t{1} << trips, unbounded);
  cheapest[0] = 0;
  for (const listed_duty& listed : duties) {
    std::size_t set = 0;
    for (const trip_id piece : listed.worked) set |= std::size_t{1} << piece.index();
    if (std::cmp_equal(std::popcount(set), listed.worked.size())) cheapest[set] = std::min(cheapest[set], listed.cost);
  }
  for (std::size_t set = 1; set < cheapest.size(); ++set) {
    for (std::size_t part = set; part > 0; part = (part - 1) & set) {
      cheapest[set] = std::min(cheapest[set], cheapest[part] + cheapest[set & ~part]);
    }
  }
  return cheapest;
}

}  // namespace

TEST_CASE("exact pricing agrees with enumeration of all legal duties") {
  int negative = 0;
  for (std::uint64_t seed = 0; seed < 110; ++seed) {
    CAPTURE(seed);
    random_source random{seed};
    problem given = random_line(random, 5);
    for (depot& home : given.depots) home.max_days = 50;
    if (seed % 3 == 1) given.workload.emplace();
    if (seed % 4 == 0) given.rules.meals = {{11h, 16h, given.rules.least_break = 3h}};  // so that there are short waits
    if (seed >= 35) add_agreement(given, random);
    if (seed % 5 == 0) given.depots.front().overnight_share = 0.25;
    const std::vector<listed_duty> duties = all_duties(given);
    if (seed % 3 == 2 && !duties.empty()) {
      given.base = {random.pick(duties).hours, random.pick(duties).hours, random.pick(duties).hours};
    }
    const crew::detail::trip_index index{given};
    const crew::detail::schedule_model model = whole_model(index, seed % 2 == 0 ? 0 : crew::detail::never_busy);
    crew::detail::duty_pricer pricer{model, crew::detail::schedule_rules<>{given}};
    crew::detail::duty_pricer hasty = pricer;
    hasty.limit_proofs(1, 1);
    for (int draw = 0; draw < 6; ++draw) {
      std::vector<double> duals(model.rows().size());
      for (std::size_t row = 0; row < duals.size(); ++row) {
        if (row != model.days_row())
          duals[row] =
              row < model.days_row() ? (given.pay ? 4 : 1) * (3 * random.uniform() - 0.5) : -random.uniform() / 2;
      }
      double proved = 0;
      double found = 0;
      double weak = 0;
      for (std::size_t part = 0; part < pricer.parts(); ++part) {
        const auto result = pricer.price({.duals = duals, .part = part});
        REQUIRE(result.least_reduced_cost);
        proved = std::min(proved, *result.least_reduced_cost);
        for (const auto& item : result.columns) found = std::min(found, item.reduced_cost(duals));
      }
      for (std::size_t part = 0; part < pricer.parts(); ++part) {
        weak = std::min(weak, hasty.price({.duals = duals, .part = part}).least_reduced_cost.value());
      }
      const double expected = least_reduced_cost(model, duties, duals);
      CHECK(proved == doctest::Approx(expected));
      CHECK(found == doctest::Approx(expected));
      REQUIRE(weak <= expected + 1e-7);
      negative += expected < 0 ? 1 : 0;
    }
  }
  CHECK(negative > 400);
}

TEST_CASE("only exact pricing offers a duty that rides in a circle") {
  std::array<int, 3> circles{};
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    random_source random{seed};
    problem given = random_line(random, 8);
    add_agreement(given, random);
    const crew::detail::trip_index index{given};
    const crew::detail::schedule_model model = whole_model(index);
    crew::detail::duty_pricer pricer{model, crew::detail::schedule_rules<>{given}};
    std::vector<double> duals(model.rows().size());
    for (std::size_t row = 0; row < model.days_row(); ++row) duals[row] = random.chance(0.4) ? 20 : 0;
    for (const pricing_effort effort : {pricing_effort::quick, pricing_effort::thorough, pricing_effort::exact}) {
      for (std::size_t part = 0; part < pricer.parts(); ++part) {
        for (const auto& item : pricer.price({.duals = duals, .part = part, .effort = effort}).columns) {
          const duty made{.legs = crew::detail::legs_from(given, index.trips(), item.payload.steps)};
          std::vector<fault> warnings;
          crew::detail::labour_audit{made, given.rules}.warn(warnings);
          circles[static_cast<std::size_t>(effort)] +=
              static_cast<int>(std::ranges::count(warnings, "deadhead_cost", &fault::rule));
        }
      }
    }
  }
  CHECK(circles[0] + circles[1] == 0);
  CHECK(circles[2] > 0);
}

TEST_CASE("plans, bounds and trips that no duty can work agree with enumeration") {
  int complete = 0;
  for (std::uint64_t seed = 100; seed < 130; ++seed) {
    CAPTURE(seed);
    random_source random{seed};
    problem given = random_line(random, 5);
    if (seed >= 115) add_agreement(given, random);
    const std::vector<listed_duty> duties = all_duties(given);
    const std::size_t trips = cut_trips(given).size();
    std::size_t coverable = 0;
    for (const listed_duty& listed : duties) {
      for (const trip_id piece : listed.worked) coverable |= std::size_t{1} << piece.index();
    }
    const double optimum = cheapest_partitions(duties, trips)[coverable];

    const schedule_result plan = schedule<clp_master>(given, {.search = {.work_limit = 300}});
    REQUIRE(plan.uncovered.size() == trips - std::popcount(coverable));
    CHECK(check(given, plan.duties).faults.size() == plan.uncovered.size());
    CHECK(plan.faults.empty());
    CHECK(plan.figures.objective == doctest::Approx(optimum));
    CHECK(plan.bound.value_or(unbounded) <= optimum + 1e-9);
    for (const uncovered_trip& left : plan.uncovered) CHECK_FALSE(left.rule.empty());
    complete += plan.uncovered.empty() ? 1 : 0;
  }
  CHECK(complete > 1);
}

}  // namespace crew_tests
