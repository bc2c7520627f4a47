#include "depot/solving.hpp"

namespace depot_tests {

namespace {

const std::string one_set = R"(
  set = [{ name = "A", enter = "0:00", leave = "2:00" }]
)";

const std::string one_wash = one_set + R"(
  job = [{ name = "clean", set = "A", tracks = "wash", length = "0:20", staff = "cleaners" }]
  staff.cleaners = { count = 1 }
)";

const std::string leaving_together = R"(
  period = { from = "0:00", to = "1:00", step = "0:10" }
  track = [{ name = "out1", exit = true }, { name = "out2", exit = true }, { name = "S1" }, { name = "S2" }]
  route = [{ from = "S1", to = "out1", uses = "north" }, { from = "S2", to = "out2", uses = "south" }]
  set = [{ name = "A", start = "S1", leave = "0:10" }, { name = "B", start = "S2", leave = "0:10" }]
)";

const std::string cleaned_together = R"(
  period = { from = "0:00", to = "1:00", step = "0:10" }
  track = [{ name = "wash1" }, { name = "wash2" }]
  set = [{ name = "A", start = "wash1" }, { name = "B", start = "wash2" }]
  job = [{ name = "a", set = "A", tracks = "wash1", length = "0:40", staff = "cleaners", workers = 2 },
         { name = "b", set = "B", tracks = "wash2", length = "0:40", staff = "cleaners" }]
  staff.cleaners = { count = 3 }
)";

}  // namespace

TEST_CASE("a set gives up its track to another") {
  CHECK(optimum(small_fan + one_set) == 0);
  CHECK(optimum(small_fan + replaced(one_set, "}]", R"(}, { name = "B", enter = "0:30", leave = "1:00" }])")) == 2);
}

TEST_CASE("a set starts where it is, enters on an entry track and leaves from an exit track") {
  CHECK(optimum(small_fan + replaced(one_set, R"(enter = "0:00")", R"(start = "wash")")) == 2);
  CHECK(optimum(replaced(replaced(small_fan, ", exit = true", ""), R"("S2" })", R"("S2", exit = true })") + one_set) ==
        1);
}

TEST_CASE("a job is done on one of its tracks") {
  CHECK(optimum(small_fan + one_wash) == 4);
  CHECK(optimum(small_fan + replaced(one_wash, R"("wash")", R"(["wash", "S2"])")) == 2);
}

TEST_CASE("a job keeps to its window, or pays for each step outside") {
  const auto window = [](const std::string& limit) {
    return small_fan + replaced(one_wash, "length", limit + ", length");
  };
  CHECK(optimum(window(R"(to = "0:40")")) == 4);
  CHECK(optimum(window(R"(to = "0:39")")) == no_plan);
  CHECK(optimum(window(R"(from = "1:20")")) == 4);
  CHECK(optimum(window(R"(from = "1:21")")) == no_plan);
  CHECK(optimum(window(R"(to = "0:20")") + "soft.job_window = 3") == 10);
}

TEST_CASE("a job with a price is left out where doing it costs more") {
  CHECK(optimum(small_fan + one_wash + "soft.job = 3.5") == 3.5);
  CHECK(optimum(small_fan + one_wash + "soft.job = 4.5") == 4);
}

TEST_CASE("shunts whose routes conflict are not made together") {
  CHECK(optimum(leaving_together) == 2);
  CHECK(optimum(replaced(leaving_together, "south", "north")) == no_plan);
}

TEST_CASE("each shunt takes a driver") {
  CHECK(optimum(leaving_together + "drivers = 2") == 2);
  CHECK(optimum(leaving_together + "drivers = 1") == no_plan);
  CHECK(optimum(leaving_together + "drivers = 1\nsoft.drivers = 5") == 7);
}

TEST_CASE("a shunt of several steps holds its route for all of them") {
  const std::string one_line =
      replaced(replaced(leaving_together, "south", "north"), R"(leave = "0:10")", R"(leave = "0:20")");
  CHECK(optimum(one_line) == 2);
  CHECK(optimum(replaced(one_line, R"(to = "out1")", R"(to = "out1", time = "0:20")")) == no_plan);
}

TEST_CASE("a one-way route cannot be taken back") {
  CHECK(optimum(replaced(small_fan, R"("ladder")", R"("ladder", one_way = true)") + one_wash) == no_plan);
}

TEST_CASE("a closed track is cleared, or paid for at each instant") {
  const std::string night_gate =
      replaced(small_fan, "exit = true", R"(exit = true, open = [["0:00", "0:30"], ["1:00", "2:00"]])");
  CHECK(optimum(night_gate + one_set) == 2);
  CHECK(optimum(night_gate + one_set + "soft.track_hours = 0.75") == 1.5);
}

TEST_CASE("a job lies within one shift of its team") {
  const auto shift = [](const std::string& spans) {
    return small_fan + replaced(one_wash, "count = 1", std::string{"count = 1, hours = "}.append(spans));
  };
  CHECK(optimum(shift(R"([["1:00", "1:20"]])")) == 4);
  CHECK(optimum(shift(R"([["1:00", "1:10"], ["1:20", "1:30"]])")) == no_plan);
  CHECK(optimum(shift(R"([["1:00", "1:10"]])") + "soft.staff_hours = 2") == 6);
}

TEST_CASE("jobs at one time share their team's workers") {
  const std::string short_handed = replaced(cleaned_together, "count = 3", "count = 2");
  CHECK(optimum(cleaned_together) == 0);
  CHECK(optimum(short_handed) == no_plan);
  CHECK(optimum(short_handed + "soft.workers = 1.5") == 3);
}

TEST_CASE("the front set on a long road is in the way of the back one") {
  const std::string road = R"(
    period = { from = "0:00", to = "2:00", step = "0:10" }
    track = [{ name = "gate", exit = true }, { name = "front" }, { name = "back" }, { name = "spare" }]
    route = [{ from = "gate", to = ["front", "spare"], uses = "lead" },
             { from = "gate", to = "back", uses = ["lead", "front"] }]
    set = [{ name = "A", start = "front", leave = "FRONT" }, { name = "B", start = "back", leave = "1:00" }]
  )";
  CHECK(optimum(replaced(road, "FRONT", "0:30")) == 2);
  CHECK(optimum(replaced(road, "FRONT", "1:30")) == 4);
}

TEST_CASE("times between two instants are rounded to the safe side") {
  const std::string two =
      small_fan + R"(set = [{ name = "A", enter = "0:00", leave = "0:30" }, { name = "B", enter = "0:40" }])";
  CHECK(optimum(two) == 0);
  CHECK(optimum(replaced(two, "0:30", "0:31")) == no_plan);
  CHECK(optimum(replaced(two, "0:40", "0:39")) == no_plan);
}

TEST_CASE("a period of several days starts at any hour, and daily hours repeat") {
  const std::string days = replaced(small_fan, R"(from = "0:00", to = "2:00", step = "0:10")",
                                    R"(from = "9:30", to = "81:30", step = "0:30", daily_hours = true)") +
                           R"(
    set = [{ name = "A", enter = ["22:00", "46:00", "70:00"], leave = ["23:00", "54:00", "71:00"] }]
    job = [{ name = "clean", set = "A", tracks = "wash", length = "2:00", staff = "cleaners" }]
    staff.cleaners = { count = 1, hours = [["1:00", "3:00"]] }
  )";
  const depot_result result = solved(parsed(days));
  CHECK(proved(result) == 4);
  CHECK(std::ranges::find(result.plan, depot_activity::job, &depot_row::activity)->start == std::chrono::hours{49});
  CHECK(optimum(replaced(days, "daily_hours = true", "daily_hours = false")) == no_plan);
}

TEST_CASE("a base plan is kept unless leaving it saves more than the changes cost") {
  const testing::scratch_folder folder;
  folder.write("base.csv", "set,activity,track,to,start,end\nA,shunt,gate,S2,0:30,0:40\nA,shunt,S2,gate,1:10,1:20\n");
  const auto at_price = [&](const std::string& change) {
    return solved(parsed(small_fan + one_set + "base = 'base.csv'\nweights.change = " + change, folder));
  };
  const depot_result kept = at_price("2");
  CHECK(proved(kept) == 2);
  CHECK(kept.verdict.changes == 0);
  const depot_result changed = at_price("0.25");
  CHECK(proved(changed) == 0.5);
  CHECK(changed.verdict.changes == 2);
}

}  // namespace depot_tests
