#include <chrono>

#include "common/program.hpp"
#include "schedule.hpp"

int main(int argc, char** argv) {
  using namespace railopt;
  using namespace std::chrono_literals;
  cli::program program{"railopt-crew", "Plans crew duties, and replans them during a disruption."};

  program.planner({"schedule", "Cover a timetable with the fewest legal duties"}, 60s, cli::plan_schedule);

  program.checker({"check", "Say what duties break, and give their figures"},
                  [](cli::run& run) { return cli::check_schedule(run, io::read_case(run.input())); });
  return program.main(argc, argv);
}
