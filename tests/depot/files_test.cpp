#include "depot/random_depot.hpp"
#include "depot/solving.hpp"
#include "railopt/io/mps.hpp"
#include "railopt/report/depot.hpp"

namespace depot_tests {

namespace {

const std::string washed = small_fan + R"(
  set = [{ name = "A", enter = "0:00", leave = "2:00" }, { name = "B", start = "S2" }]
  job = [{ name = "clean", set = "A", tracks = "wash", length = "0:20" }]
)";

const std::string good_plan = R"(set,activity,track,to,start,end,job
A,shunt,gate,S1,0:00,0:10,
A,shunt,S1,wash,0:10,0:20,
A,job,wash,,0:20,0:40,clean
A,shunt,wash,S1,0:40,0:50,
A,stay,S1,,0:50,1:50,
A,shunt,S1,gate,1:50,2:00,
B,stay,S2,,0:00,2:00,
)";

depot_plan plan_from(const std::string& text, const depot_problem& problem) {
  const testing::scratch_folder folder;
  return io::read_depot_plan({folder.write("plan.csv", text)}, problem);
}

std::string faults_of(const std::string& plan, const std::string& text = washed) {
  const depot_problem problem = parsed(text);
  std::string all;
  for (const std::string& fault : check_depot(problem, plan_from(plan, problem)).faults) all.append(fault).append("\n");
  return all;
}

}  // namespace

TEST_CASE("the checker passes a good plan, and names what each bad one breaks") {
  CHECK(faults_of(good_plan).empty());
  CHECK(mentions(faults_of(replaced(good_plan, "S1", "S2")), "S2 is held by A and B at 0:10"));
  CHECK(mentions(faults_of(replaced(good_plan, "0:50,1:50", "1:00,1:50")), "A has no place from 0:50 to 1:00"));
  CHECK(mentions(faults_of(replaced(good_plan, "A,job,wash,,0:20,0:40,clean", "A,stay,wash,,0:20,0:40,")),
                 "job clean is not done"));
  CHECK(mentions(faults_of(good_plan, replaced(washed, R"(length = "0:20")", R"(length = "0:30")")), "is cut short"));
  CHECK(mentions(faults_of(good_plan, replaced(washed, R"("ladder")", R"("ladder", one_way = true)")),
                 "from wash to S1 at 0:40 follows no route"));
  CHECK(mentions(faults_of(good_plan, replaced(washed, R"("ladder")", R"("S2")")),
                 "S2 is held by A and B from 0:10 to 0:20"));
  CHECK(mentions(faults_of(good_plan, washed + "drivers = 0"), "drivers: 1 needed and 0 on hand"));
}

TEST_CASE("a plan survives being written and read back") {
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const depot_problem problem = testing::random_depot{seed}.problem();
    const depot_plan plan = solved(problem).plan;
    CHECK(plan_from(io::depot_plan_csv(problem, plan), problem) == plan);
  }
}

TEST_CASE("names stay text in the plan and in the report") {
  const depot_problem problem = parsed(replaced(replaced(washed, R"("A")", R"("<script>")"), "wash", "=1+1"));
  const depot_result result = solved(problem);
  const std::string csv = io::depot_plan_csv(problem, result.plan);
  CHECK_FALSE(mentions(csv, ",=1+1"));
  CHECK(plan_from(csv, problem) == result.plan);
  const std::string page = report::depot_report(problem, result, "case.toml");
  CHECK_FALSE(mentions(page, "<script>"));
  for (const char* part : {"&lt;script&gt;", "Tracks", "Staff", "Shunts, in order"}) CHECK(mentions(page, part));
}

TEST_CASE("a period takes its start positions from the plan before") {
  const testing::scratch_folder folder;
  folder.write("before.csv", good_plan);
  const std::string later = replaced(small_fan, R"(from = "0:00")", R"(from = "1:00")") + R"(
    previous = "before.csv"
    set = [{ name = "A", leave = "2:00" }, { name = "B" }]
  )";
  const depot_problem problem = parsed(later, folder);
  CHECK(problem.sets.front().start == find_track(problem.yard, "S1"));
  CHECK(problem.sets.back().start == find_track(problem.yard, "S2"));
  CHECK(proved(solved(problem)) == 1);
  CHECK_REFUSED(parsed(replaced(later, R"(, { name = "B" })", ""), folder), "that this case lacks");
  CHECK_REFUSED(parsed(replaced(later, "1:00", "0:45"), folder), "A between two tracks");
}

TEST_CASE("a bad case is refused with its line and the cause") {
  CHECK_REFUSED(parsed(replaced(washed, "length", "lenght")), "length");
  CHECK_REFUSED(parsed(replaced(washed, R"(tracks = "wash")", R"(tracks = "wahs")")), "case.toml:8");
  CHECK_REFUSED(parsed(replaced(washed, R"(leave = "2:00")", R"(leave = "3:00")")), "outside the period");
  CHECK_REFUSED(parsed(replaced(washed, R"(enter = "0:00", )", "")), "needs a start track");
  CHECK_REFUSED(parsed(replaced(washed, R"("2:00", step = "0:10")", R"("900:00", step = "0:01")")), "20000 steps");
}

TEST_CASE("Cbc reads the MPS file and finds the same optimum") {
  const testing::scratch_folder folder;
  folder.write("base.csv", replaced(good_plan, "S1", "S2"));
  const depot_problem problem = parsed(washed + "base = 'base.csv'", folder);
  OsiClpSolverInterface program;
  program.messageHandler()->setLogLevel(0);
  REQUIRE(program.readMps(folder.write("depot.mps", io::mps_text(depot_program(problem, {}))).c_str()) == 0);
  CbcModel model{program};
  model.setLogLevel(0);
  model.branchAndBound();
  CHECK(model.getObjValue() == doctest::Approx(proved(solved(problem))));
}

}  // namespace depot_tests
