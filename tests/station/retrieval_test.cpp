#include "fitted.hpp"

namespace station_tests {

TEST_CASE("the patent's example: the conflict trains are derived") {
  const problem task = junction();
  const conflict_trains found = find_conflict_trains(task.place, task.regular, patent_extra("X", "Y", 10h));
  CHECK(found.arrival_track == names{"A10", "B10"});
  CHECK(found.route == names{"C10"});
}

TEST_CASE("the patent's example, by train number") {
  const fitted made{junction(), patent_extra("X", "Y", 10h), {patent_case()}};
  CHECK(made.how == outcome::reused);
  CHECK(made.rule == retrieval_rule::arriving_train);
  CHECK_FALSE(made.needs_approval());
  CHECK(made.move("A10").track == track_id{6});
  CHECK_FALSE(made.shunt_of("A10"));
  CHECK(made.move("C10").time() == 10h + 30min);
  CHECK(made.shunt_of("X") == shunt{track_id{9}, 10h + 11min, 10h + 28min});
}

TEST_CASE("the patent's example, by pattern train") {
  const fitted made{junction(), patent_extra("X2", "Y2", 12h), {patent_case()}};
  CHECK(made.how == outcome::reused);
  CHECK(made.rule == retrieval_rule::arrival_pattern);
  CHECK(made.shift == 2h);
  CHECK(made.move("A12").track == track_id{6});
  CHECK_FALSE(made.shunt_of("A12"));
  CHECK(made.move("C12").time() == 12h + 30min);
  CHECK(made.shunt_of("X2") == shunt{track_id{9}, 12h + 11min, 12h + 28min});
  CHECK(made.move("A10").track == track_id{3});
}

/// D10 was in the way of P's arrival, and F10 in that of S's departure.
inline std::vector<past_case> two_cases() {
  return {
      case_for(turn_back("P", "Q", 2, 10h + 40min, 10h + 50min), {{change_kind::change_platform, "D10", "D10", "5"}}),
      case_for(turn_back("R", "S", 4, 10h + 40min, 10h + 50min), {{change_kind::change_platform, "F10", "F10", "5"}})};
}

inline void expect_rule(int rule, const extra& train, const char* moved, const problem& task = junction()) {
  const fitted made{task, train, two_cases()};
  REQUIRE(made.how == outcome::reused);
  CHECK(static_cast<int>(*made.rule) == rule);
  CHECK(made.changes == std::vector<change>{{change_kind::change_platform, moved, moved, "5"}});
}

TEST_CASE("rule 1 goes by the arriving train's number") {
  expect_rule(1, turn_back("P", "Z", 2, 10h + 40min, 10h + 50min), "D10");
}
TEST_CASE("rule 2 goes by the departing train's number") {
  expect_rule(2, turn_back("N", "Q", 2, 10h + 40min, 10h + 50min), "D10");
}
TEST_CASE("rule 3 goes by the arrival's track conflict") {
  expect_rule(3, turn_back("N", "Z", 2, 10h + 37min, 10h + 53min), "D10");
}
TEST_CASE("rule 4 goes by the departure's track conflict") {
  expect_rule(4, turn_back("N", "Z", 4, 10h + 37min, 10h + 53min), "F10");
}
TEST_CASE("rule 5 goes by the arrival's pattern trains") {
  expect_rule(5, turn_back("N", "Z", 2, 11h + 40min, 11h + 53min), "D11");
}
TEST_CASE("rule 6 goes by the departure's pattern trains") {
  expect_rule(6, turn_back("N", "Z", 2, 8h + 37min, 8h + 50min), "D8");
}
TEST_CASE("rule 7 goes by the pattern trains of the arrival's track conflict") {
  expect_rule(7, turn_back("N", "Z", 2, 11h + 37min, 11h + 53min), "D11");
}
TEST_CASE("rule 8 goes by the pattern trains of the departure's track conflict") {
  expect_rule(8, turn_back("N", "Z", 4, 12h + 37min, 12h + 53min), "F12");
}

TEST_CASE("the user sets the order of the rules") {
  problem task = junction();
  task.reuse.rules = {retrieval_rule::arrival_conflict, retrieval_rule::arriving_train};
  expect_rule(3, turn_back("P", "Q", 2, 10h + 40min, 10h + 50min), "D10", task);
}

TEST_CASE("the user's conflict and pattern trains replace the derived ones") {
  problem task = junction();
  task.overrides["N"].track_conflicts = names{};
  expect_rule(5, turn_back("N", "Z", 2, 10h + 40min, 10h + 53min), "D10", task);
  task.overrides["N"].patterns = names{"P"};
  expect_rule(5, turn_back("N", "Z", 2, 11h + 37min, 11h + 53min), "D11", task);
}

TEST_CASE("the period is found, and gives the pattern trains") {
  const problem task = junction();
  CHECK(find_period(task.regular) == 1h);
  const pattern_table patterns{task.regular, 2h, 1min, task.overrides};
  CHECK(patterns.patterns_of("D8") == std::vector<pattern_train>{{"D10", 2h}, {"D12", 4h}});

  plan irregular = task.regular;
  for (movement& move : irregular.movements) move.planned += move.planned * (move.planned / 1h) / 1000;
  CHECK_FALSE(find_period(irregular));
}

TEST_CASE("a case for another kind of day is not used") {
  past_case weekday = patent_case();
  weekday.day_kind = "weekday";
  const fitted made{junction(), patent_extra("X", "Y", 10h), {weekday}};
  CHECK(made.how == outcome::fresh);
  CHECK(made.needs_approval());
}

TEST_CASE("a case that names a train which no longer runs is skipped with a note") {
  past_case stale = patent_case();
  stale.changes.push_back({change_kind::cancel_train, "Gone", "Gone"});
  const fitted made{junction(), patent_extra("X", "Y", 10h), {patent_case(), stale}};
  CHECK(made.case_number == 1);
  CHECK(made.notes == names{"case 2 skipped: Gone no longer runs"});
}

TEST_CASE("a case that leaves a conflict is repaired, by changing shunts alone") {
  past_case incomplete = patent_case();
  incomplete.changes.pop_back();
  const fitted made{junction(), patent_extra("X", "Y", 10h), {incomplete}};
  CHECK(made.how == outcome::repaired);
  CHECK(made.needs_approval());
  REQUIRE(made.changes.size() == 4);
  CHECK(made.changes[3].kind == change_kind::add_shunt);
  CHECK(made.source_of(3) == "repair");
}

TEST_CASE("of another extra's case, only the changes that are needed are made") {
  std::vector<past_case> past = two_cases();
  past[0].changes.push_back({change_kind::change_platform, "F10", "F10", "3"});
  const fitted made{junction(), turn_back("N", "Z", 2, 10h + 37min, 10h + 53min), past};
  CHECK(made.rule == retrieval_rule::arrival_conflict);
  CHECK(trains_of(made.changes) == std::set<std::string>{"D10"});
}

TEST_CASE("a case of which nothing is needed gets no credit") {
  const past_case idle = case_for(turn_back("P", "Q", 3, 10h + 40min, 10h + 50min),
                                  {{.kind = change_kind::retime_train, .departing = "D10", .delay = 15s}});
  const fitted made{junction(), turn_back("N", "Z", 2, 10h + 37min, 10h + 53min), {idle}};
  CHECK(made.how == outcome::fresh);
  CHECK_FALSE(made.rule);
}

TEST_CASE("the patent's method gives up where no case fits") {
  CHECK(fitted{junction(), patent_extra("X", "Y", 10h), {}, solve_method::paper}.how == outcome::unplanned);
}

TEST_CASE("retrieval reads a bounded number of cases, however many match") {
  struct counting_source {
    case_list cases;
    mutable std::size_t read = 0;
    std::vector<past_case> find(const std::string& key, std::size_t most) const {
      std::vector<past_case> found = cases.find(key, most);
      read += found.size();
      return found;
    }
  };
  problem task = junction();
  task.days = {{"today", "holiday", {patent_extra("X", "Y", 10h)}}};
  const auto read_of = [&](int count) {
    counting_source source;
    for (const past_case filed = patent_case(); count > 0; --count) source.cases.add(filed);
    CHECK(solve_station(task, source).days[0].extras[0].how == outcome::reused);
    return source.read;
  };
  CHECK(read_of(50) == read_of(500));
}

}  // namespace station_tests
