#include "fitted.hpp"

namespace station_tests {

/// Plans the extra from a case with these changes, which must need no repair.
inline fitted with_changes(const extra& train, const std::vector<change>& changes) {
  fitted made{junction(), train, {case_for(train, changes)}};
  REQUIRE(made.how == outcome::reused);
  CHECK(made.changes == changes);
  return made;
}

inline extra from_v_to_u(seconds arrival, seconds departure) {
  return {call("N", "V", 5, arrival), call("N", "U", 5, departure, direction::departure)};
}

inline extra starting(const char* line, int track, seconds time) {
  return {.departure = call("Z", line, track, time, direction::departure)};
}

TEST_CASE("a case cancels a train") {
  const fitted made =
      with_changes(turn_back("P", "Q", 2, 10h + 40min, 10h + 50min), {{change_kind::cancel_train, "D10", "D10"}});
  CHECK_FALSE(made.work.find("D10").valid());
  CHECK(made.turns_of("D10").empty());
}

TEST_CASE("a case cancels a shunt") {
  const fitted made =
      with_changes(from_v_to_u(10h + 8min, 10h + 10min),
                   {{change_kind::change_platform, "", "B10", "3"}, {change_kind::cancel_shunt, "A10", "B10"}});
  CHECK_FALSE(made.shunt_of("A10"));
}

TEST_CASE("a case adds a shunt") {
  const fitted made = with_changes(turn_back("P", "Q", 2, 10h + 37min, 10h + 50min),
                                   {{change_kind::add_shunt, "P", "Q", "8", 10h + 39min, 10h + 45min}});
  CHECK(made.shunt_of("P") == shunt{track_id{8}, 10h + 39min, 10h + 45min});
}

TEST_CASE("a case changes a shunt's time") {
  const fitted made = with_changes(from_v_to_u(10h + 21min, 10h + 26min),
                                   {{change_kind::retime_shunt, "A10", "B10", "", 10h + 7min, 10h + 18min}});
  CHECK(made.shunt_of("A10") == shunt{track_id{9}, 10h + 7min, 10h + 18min});
}

TEST_CASE("a case changes a shunt's siding") {
  const fitted made =
      with_changes(from_v_to_u(10h + 21min, 10h + 26min), {{change_kind::change_siding, "A10", "B10", "8"}});
  CHECK(made.shunt_of("A10") == shunt{track_id{8}, 10h + 7min, 10h + 20min});
}

TEST_CASE("a case changes a platform") {
  const fitted made = with_changes(turn_back("P", "Q", 2, 10h + 40min, 10h + 50min),
                                   {{change_kind::change_platform, "D10", "D10", "1"}});
  CHECK(made.move("D10").track == track_id{1});
}

TEST_CASE("a case changes a train's time") {
  const fitted made = with_changes(from_v_to_u(10h + 28min, 10h + 36min),
                                   {{.kind = change_kind::retime_train, .arriving = "C10", .delay = 1min}});
  CHECK(made.move("C10").time() == 10h + 29min + 15s);
  CHECK(made.work.last_of(made.turns_of("C10")[0]).time() == 10h + 33min);
}

TEST_CASE("a case adds a coupling") {
  const fitted made = with_changes({call("N", "V", 7, 10h + 16min)}, {{change_kind::add_coupling, "N", "J10"}});
  CHECK(made.turns_of("J10").size() == 3);
  CHECK(made.turns_of("N").size() == 1);
}

TEST_CASE("a case adds a split") {
  const fitted made = with_changes(starting("V", 0, 11h), {{change_kind::add_split, "K10", "Z"}});
  CHECK(made.turns_of("K10").size() == 3);
  CHECK(made.turns_of("Z").size() == 1);
}

TEST_CASE("a case cancels a coupling") {
  const fitted made = with_changes(starting("U", 5, 10h + 26min), {{change_kind::add_split, "H10", "Z"},
                                                                   {change_kind::cancel_coupling, "H10", "J10"},
                                                                   {change_kind::change_platform, "H10", "", "5"}});
  CHECK(made.turns_of("J10").size() == 1);
  CHECK(made.turns_of("H10") == made.turns_of("Z"));
}

TEST_CASE("a case cancels a split") {
  const fitted made = with_changes({call("N", "U", 1, 10h + 53min)}, {{change_kind::add_coupling, "N", "M10"},
                                                                      {change_kind::cancel_split, "K10", "M10"},
                                                                      {change_kind::change_platform, "", "M10", "1"}});
  CHECK(made.turns_of("K10").size() == 1);
  CHECK(made.turns_of("M10") == made.turns_of("N"));
}

TEST_CASE("a change that cannot be made says why, and leaves the plan alone") {
  const problem task = junction();
  const std::vector<std::pair<change, std::string>> refused{
      {{change_kind::cancel_train, "B10"}, "no train B10 arrives"},
      {{change_kind::change_platform, "A10", "", "12"}, "there is no track 12"},
      {{change_kind::retime_shunt, "G10", "J10"}, "G10/J10 has no shunt"},
      {{change_kind::cancel_shunt, "A10", "B11"}, "the set of A10 does not work B11"},
      {{change_kind::cancel_split, "A10", "B10"}, "A10 is not split"}};
  for (const auto& [made, why] : refused) {
    plan work = task.regular;
    CHECK(apply_change(task.place, work, made) == why);
    CHECK(work == task.regular);
  }
}

TEST_CASE("only changes that work, and that someone approves, become a case") {
  const problem task = junction();
  const day date{"today", "holiday", {patent_extra("X", "Y", 10h)}};
  CHECK(approve(task.place, task.regular, date, {{0, patent_changes()}}, "a planner") == std::vector{patent_case()});
  CHECK(approve(task.place, task.regular, date, {{0, patent_changes(), false}}, "a planner").empty());
  CHECK_THROWS_AS((void)approve(task.place, task.regular, date, {{0, patent_changes()}}, ""), std::invalid_argument);
  CHECK_THROWS_AS((void)approve(task.place, task.regular, date, {{0, {}}}, "a planner"), std::invalid_argument);
}

}  // namespace station_tests
