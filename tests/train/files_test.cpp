#include <doctest/doctest.h>

#include <fstream>
#include <iterator>

#include "railopt/io/train_changes.hpp"
#include "railopt/report/train_reschedule.hpp"
#include "support/scratch.hpp"
#include "train/cases.hpp"

namespace railopt::train::cases {
namespace {

/// The sample, with one text replaced in all its files.
reschedule_problem edited_sample(std::string_view from, std::string_view to) {
  const testing::scratch_folder folder;
  for (const char* name : {"reschedule.toml", "timetable.csv", "claims.csv"}) {
    std::ifstream file{sample_folder / name};
    folder.write(name, testing::replaced({std::istreambuf_iterator{file}, {}}, from, to));
  }
  return io::read_train_case(folder.path() / "reschedule.toml").problem;
}

std::string all_faults(const reschedule_problem& problem, const rail::timetable& timetable) {
  std::string text;
  for (const std::string& fault : check(problem, timetable)) text += fault;
  return text;
}

}  // namespace

TEST_CASE("a faulty case is refused with its cause") {
  CHECK_REFUSED(edited_sample("headway =", "headwy ="), "headway");
  CHECK_REFUSED(edited_sample("train = \"L109\"", "train = \"L190\""), "L190");
  CHECK_REFUSED(edited_sample("now = \"7:38\"", "now = \"7:59\""), "L109 was due at Westmoor");
  CHECK_REFUSED(edited_sample("dwell,,", "dwel,,"), "claims.csv:5");
  CHECK_REFUSED(edited_sample("X301,Millford,6:12:30,6:13:30,2", "X301,Millford,6:12:30,6:13:30,1"),
                "L101 and X301 share track 1");
}

TEST_CASE("two calls in a row at one station are one stop") {
  const char* twice = "L101,Millford,6:11:30,6:12:00,1,,local,W1,unit\nL101,Millford,6:16:00,";
  CHECK(edited_sample("L101,Millford,6:11:30,", twice).plan == sample().plan);
}

TEST_CASE("claims that cover too many calls are refused") {
  reschedule_problem problem = sample();
  problem.claims.resize(50'000);
  CHECK_THROWS_AS(static_cast<void>(solve(problem)), std::invalid_argument);
}

TEST_CASE("the checker names each rule that a timetable breaks") {
  const reschedule_problem& problem = sample();
  rail::timetable table = solve(problem, 0).forecast.timetable;
  REQUIRE(all_faults(problem, table).empty());
  const auto calls = [&](std::string_view name) -> auto& { return table.trains[find_train(table, name)].calls; };
  const auto breaks = [&](const char* part) {
    CHECK(doctest::String{all_faults(problem, table).c_str()} == doctest::Contains{part});
  };
  calls("L101")[1].departure += seconds{15};
  breaks("L101's call at Ropewalk at 6:03:30 is in the past");
  calls("L127")[0].departure -= seconds{60};
  breaks("L127 is early at Quayside");
  calls("L125")[1].arrival -= seconds{60};
  breaks("L125 runs too fast to Ropewalk");
  calls("L125")[2].track = "2";
  breaks("L125 may not use track 2 at Tanyard");
  calls("L125")[4].stops = false;
  breaks("L125 skips its stop at Foxhollow");
  calls("L123").pop_back();
  breaks("L123 is cancelled between Highgarth and Westmoor, which no pattern allows");
  table.trains[find_train(table, "X323")].block = "new";
  breaks("Quayside has too few sets");
  table = problem.plan;
  breaks("L109 ignores its incident");
  breaks("enters the closed section");
}

TEST_CASE("a timetable of stops alone is completed into a plan that keeps the rules") {
  reschedule_problem problem = sample();
  for (rail::train& each : problem.plan.trains) {
    std::erase_if(each.calls, [](const rail::call& call) { return !call.stops; });
    for (rail::call& call : each.calls) call.track.clear();
    each.block.clear();
  }
  problem.crossings.clear();
  problem.extra_trains.clear();
  SUBCASE("on the tracks listed") {}
  SUBCASE("on as many as it needs") {
    for (station& place : problem.stations) place.tracks.clear();
  }
  REQUIRE(needs_completing(problem.plan));
  CHECK(complete_plan(problem).front().starts_with("Inferred 112 passing times"));
  CHECK(check_problem(problem).empty());
  CHECK(rail::blocks(problem.plan).size() < 20);
  const reschedule_result result = solve(problem, 1000);
  CHECK(result.faults.empty());
  CHECK(result.revised.objective < result.forecast.objective);
}

TEST_CASE("names stay text in the report and in the orders") {
  const reschedule_problem problem = edited_sample("Millford", "=1+1<script>'");
  const reschedule_result result = solve(problem, 500);
  const std::string page = report::train_reschedule_report(problem, result, "case");
  CHECK(page.find("=1+1<script>") == std::string::npos);
  CHECK(page.find("=1+1&lt;script&gt;&#39;") != std::string::npos);
  CHECK(io::train_changes_csv(problem, result.changes).find(",'=1+1<script>',") != std::string::npos);
}

}  // namespace railopt::train::cases
