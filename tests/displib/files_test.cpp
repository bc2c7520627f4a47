#include <doctest/doctest.h>

#include <string>
#include <string_view>

#include "railopt/io/displib.hpp"
#include "railopt/report/displib.hpp"
#include "railopt/train/displib/check.hpp"
#include "support/scratch.hpp"

namespace files_test {

using namespace railopt;
using namespace railopt::train::displib;

constexpr std::string_view two_trains = R"({"trains": [
  [{"start_ub": 0, "min_duration": 10, "resources": [{"resource": "<bridge>", "release_time": 5}], "successors": [1]},
   {"successors": []}],
  [{"start_lb": 2, "successors": [1]},
   {"min_duration": 10, "resources": [{"resource": "<bridge>"}], "successors": [2]},
   {"successors": []}]],
 "objective": [{"type": "op_delay", "train": 1, "operation": 2, "threshold": 12, "coeff": 2, "increment": 100}]})";

problem read(std::string_view text) {
  return io::read_displib_problem(testing::scratch_folder{}.write("problem.json", text));
}

problem read_with(std::string_view from, std::string_view to) {
  return read(testing::replaced(std::string{two_trains}, from, to));
}

event at(int time, int train, int operation) { return {seconds{time}, train_id{train}, operation_id{operation}}; }

solution one_after_the_other() { return {126, {at(0, 0, 0), at(2, 1, 0), at(10, 0, 1), at(15, 1, 1), at(25, 1, 2)}}; }

doctest::String first_fault(const problem& given, const solution& plan) {
  const verdict judged = check(given, plan);
  return judged.faults.empty() ? "none" : judged.faults.front().c_str();
}

TEST_CASE("the checker names each rule that is broken") {
  const problem given = read(two_trains);
  const auto with = [&](std::size_t number, event changed) {
    solution plan = one_after_the_other();
    plan.events[number] = changed;
    return first_fault(given, plan);
  };
  CHECK(first_fault(given, one_after_the_other()) == "none");
  CHECK(with(0, at(1, 0, 0)) == doctest::Contains{"after its latest start 0"});
  CHECK(with(1, at(1, 1, 0)) == doctest::Contains{"before its earliest start 2"});
  CHECK(with(1, at(11, 1, 0)) == doctest::Contains{"listed after an event at 11"});
  CHECK(with(1, at(2, 1, 2)) == doctest::Contains{"not at its entry"});
  CHECK(with(1, at(2, 7, 0)) == doctest::Contains{"no such operation"});
  CHECK(with(2, at(9, 0, 1)) == doctest::Contains{"lasts 9, but needs 10"});
  CHECK(with(2, at(10, 1, 1)) == doctest::Contains{"train 0 has not left"});
  CHECK(with(3, at(14, 1, 1)) == doctest::Contains{"releases only at 15"});
  CHECK(with(3, at(15, 1, 2)) == doctest::Contains{"no successor of operation 0"});
  CHECK(with(4, at(26, 1, 2)) == doctest::Contains{"states a cost of 126, but costs 128"});
  CHECK(first_fault(given, {}) == "train 0 does not reach its exit");
}

TEST_CASE("among events at one time, a resource is left before it is taken") {
  const problem given = read_with(R"("release_time": 5)", R"("release_time": 0)");
  CHECK(first_fault(given, {116, {at(0, 0, 0), at(2, 1, 0), at(10, 0, 1), at(10, 1, 1), at(20, 1, 2)}}) == "none");
  CHECK(first_fault(given, {116, {at(0, 0, 0), at(2, 1, 0), at(10, 1, 1), at(10, 0, 1), at(20, 1, 2)}}) ==
        doctest::Contains{"has not left"});
}

TEST_CASE("a solution is read as it was written") {
  const testing::scratch_folder folder;
  for (const solution& plan : {one_after_the_other(), solution{}}) {
    CHECK(io::read_displib_solution(folder.write("solution.json", io::displib_solution_json(plan))) == plan);
  }
}

TEST_CASE("a byte-order mark, CRLF and whole numbers with a point change nothing") {
  for (const problem& given :
       {read_with(R"({"trains")", "\xEF\xBB\xBF{\"trains\""), read_with("\n", "\r\n"), read_with(": 10,", ": 10.0,")}) {
    CHECK(first_fault(given, one_after_the_other()) == "none");
    CHECK(given.trains.front().front().min_duration == seconds{10});
  }
}

TEST_CASE("a faulty problem is refused with its line and cause") {
  CHECK_REFUSED(read(two_trains.substr(0, 100)), "ends too soon");
  CHECK_REFUSED(read("[]"), "is not an object");
  CHECK_REFUSED(read_with("start_lb", "start_bl"), "problem.json:4");
  CHECK_REFUSED(read_with("min_duration", "min_duraton"), "min_duration");
  CHECK_REFUSED(read_with(R"("start_lb": 2)", R"("start_lb": -2)"), "trains[1][0].start_lb is -2");
  CHECK_REFUSED(read_with(R"("start_lb": 2)", R"("start_lb": 2.5)"), "whole number");
  CHECK_REFUSED(read_with(R"("start_lb": 2)", R"("start_lb": "2")"), "without quotes");
  CHECK_REFUSED(read_with("[2]", "[0]"), "problem.json:5");
  CHECK_REFUSED(read_with("[2]", "[0]"), "topological order");
  CHECK_REFUSED(read_with("[2]", "[3]"), "not an operation of this train");
  CHECK_REFUSED(read_with("[2]", "[]"), "no successors");
  CHECK_REFUSED(read_with(R"("train": 1)", R"("train": 2)"), "no such train");
  CHECK_REFUSED(read_with("op_delay", "delay"), "op_delay");
  CHECK_REFUSED(read_with(R"("coeff": 2)", R"("coeff": 4000000000000000000)"), "scale the coefficients down");
}

TEST_CASE("the report shows occupation and progress, and keeps names as text") {
  const result found{.status = solve_status::feasible,
                     .best = one_after_the_other(),
                     .history = {{wall_time{0.01}, 300}, {wall_time{0.5}, 126}}};
  const std::string page = report::displib_report(read(two_trains), found, wall_time{1}, "problem.json");
  CHECK(page.find("&lt;bridge&gt;") != std::string::npos);
  CHECK(page.find("<bridge>") == std::string::npos);
  CHECK(page.find("300 after 0.01 s") != std::string::npos);
}

}  // namespace files_test
