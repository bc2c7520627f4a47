#include <doctest/doctest.h>

#include "railopt/io/crew_disruption.hpp"
#include "support/damage.hpp"
#include "support/scratch.hpp"

using namespace railopt;
using namespace std::chrono_literals;
using testing::replaced;

namespace {

const std::string two_trains =
    "train,station,arrival,departure\n1,Alder,,11:00\n1,Birch,12:00,\n"
    "2,Birch,,13:00\n2,Alder,14:00,\n";
const std::string one_duty =
    "duty,depot,day,activity,train,from,departure,to,arrival\n"
    "D1,West,1,work,1,Alder,11:00,Birch,12:00\nD1,West,1,work,2,Birch,13:00,Alder,14:00\n";
const std::string schedule_case = R"(format = 1
[timetable]
csv = "trains.csv"
[[depot]]
name = "West"
station = "Alder"
access = { Birch = "0:50" }
[rules]
sign_on = "0:20"
spread = { day = "9:00" }
meals = [{ from = "11:30", to = "13:30", length = "0:40" }]
)";
const std::string reschedule_case = R"(format = 1
planned = "planned.toml"
base = "duties.csv"
revised = "revised.csv"
[scope]
from = "10:00"
)";

struct crew_folder : testing::scratch_folder {
  crew_folder() {
    write("trains.csv", two_trains);
    write("duties.csv", one_duty);
    write("planned.toml", schedule_case);
    write("revised.csv", "train,station,arrival,departure\n2,Birch,,13:30\n2,Alder,14:30,\n");
  }
  [[nodiscard]] crew::problem problem(const std::string& text = schedule_case) const {
    return io::read_crew_case(write("case.toml", text)).problem;
  }
  [[nodiscard]] std::vector<crew::duty> duties(const std::string& text) const {
    return io::read_duties({write("plan.csv", text)}, problem());
  }
  [[nodiscard]] io::disruption_case disruption(const std::string& text) const {
    return io::read_disruption_case(write("case.toml", text));
  }
};

}  // namespace

TEST_CASE_FIXTURE(crew_folder, "a crew case gives its depots and rules, with defaults for the rest") {
  const crew::problem given = problem();
  CHECK(given.depots.front().access.front().time == 50min);
  CHECK(given.rules.spread.day == 9h);
  CHECK(given.rules.spread.overnight == crew::labour_rules{}.spread.overnight);
  CHECK(given.rules.meals.front().length == 40min);
  CHECK_FALSE(given.base);
}

TEST_CASE_FIXTURE(crew_folder, "a crew case that contradicts itself is refused") {
  CHECK_REFUSED(problem(replaced(schedule_case, "Alder", "Aldr")),
                "case.toml:6: there is no station \"Aldr\". Did you");
  CHECK_REFUSED(problem(replaced(schedule_case, "0:40", "2:40")), "longer than its window");
  CHECK_REFUSED(problem(replaced(schedule_case, "}]", "}, { from = '13:00', to = '15:00', length = '0:10' }]")),
                "overlap");
  CHECK_REFUSED(problem(schedule_case + "[workload]"), "each depot needs a cap");
  CHECK_REFUSED(problem(reschedule_case), "a case for rescheduling");
  CHECK_REFUSED(disruption(schedule_case), "a case for scheduling");
}

TEST_CASE_FIXTURE(crew_folder, "base duties may name a station that the temporary timetable has closed") {
  write("base.csv", replaced(one_duty, "Birch", "Cedar"));
  const crew::problem given = problem("base = 'base.csv'\nrelief = 'Cedar'\n" + schedule_case);
  CHECK(given.base->front().sign_on == 10h + 40min);
  CHECK(given.timetable.stations[given.relief.front()] == "Cedar");
}

TEST_CASE_FIXTURE(crew_folder, "duties are written with their sign-on and meals, and read back as they were") {
  std::vector<crew::duty> plan = duties(one_duty);
  plan.front().name = "=1+1";
  const std::string text = io::duties_csv(plan, problem());
  CHECK(text.find("'=1+1,West,1,sign_on,,Alder,10:40:00,Alder,11:00:00\n") != std::string::npos);
  CHECK(text.find("meal,,Birch,12:00:00,Birch,13:00:00\n") != std::string::npos);
  CHECK(duties(text) == plan);
}

TEST_CASE_FIXTURE(crew_folder, "a slip in duties edited by hand is refused with its line") {
  CHECK_REFUSED(duties(replaced(one_duty, "work,2", "wrok,2")), "plan.csv:3: `activity` \"wrok\" is unknown. Did you");
  CHECK_REFUSED(duties(replaced(one_duty, "West,1", "West,3")), "no day of a duty");
  CHECK_REFUSED(duties(replaced(one_duty, "West", "Wets")), "Did you mean \"West\"?");
  CHECK(duties(one_duty + "D1,West,1,coffee,,,,,\n") == duties(one_duty));
}

TEST_CASE_FIXTURE(crew_folder, "a revised timetable's stations get the planned one's ids") {
  const crew::disruption given = disruption(reschedule_case).disruption;
  CHECK(given.revised.trains.front().calls.front().station == rail::find_station(given.planned.timetable, "Birch"));
}

TEST_CASE_FIXTURE(crew_folder, "a revised train keeps its planned name, however a spreadsheet has respelt it") {
  write("revised.csv", "train,station,arrival,departure\n2.0,Birch,,13:30\n2.0,Alder,14:30,\n");
  CHECK(disruption(reschedule_case).disruption.revised.trains.front().name == "2");
}

TEST_CASE_FIXTURE(crew_folder, "randomly damaged crew files are read, or refused with a message") {
  random_source random{11};
  int refused = 0;
  for (const char* name : {"trains.csv", "duties.csv", "planned.toml", "revised.csv"}) {
    const std::string whole = io::read_bytes(path() / name);
    for (int round = 0; round < 100; ++round) {
      const std::string bytes = testing::damaged(whole, random);
      CAPTURE(bytes);
      write(name, bytes);
      REQUIRE_NOTHROW(refused += testing::refusal([&] { return disruption(reschedule_case); }) != "(accepted)");
    }
    write(name, whole);
  }
  CHECK((refused > 0 && refused < 400));
}

TEST_CASE_FIXTURE(crew_folder, "weights that are not given keep their defaults, as penalties or as merits") {
  const crew::indicator_weights penalties = disruption(reschedule_case + "[weights]\nlate = 0.5").weights;
  CHECK(penalties.of("late") == 0.5);
  CHECK(penalties.of("reserve") == 40);
  const crew::indicator_weights merits = disruption(reschedule_case + "[weights]\nlate = -5").weights;
  CHECK(merits.merits);
  CHECK(merits.of("reserve") == -40);
  CHECK_REFUSED(disruption(reschedule_case + "[weights]\nlate = -5\ntaxi = 5"), "is positive, and others are negative");
}

TEST_CASE_FIXTURE(crew_folder, "duties from an earlier rescheduling need that one's timetable") {
  write("duties.csv", replaced(one_duty, "14:00", "14:15"));
  CHECK_REFUSED(disruption(reschedule_case), "duties.csv:3: \"2\" does not run so");
  write("first.csv", replaced(two_trains, "14:00", "14:15"));
  CHECK(disruption("previous = 'first.csv'\n" + reschedule_case).disruption.base.size() == 1);
}
