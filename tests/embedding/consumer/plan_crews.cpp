#include <iostream>
#include <railopt/colgen/lp/clp.hpp>
#include <railopt/crew/schedule.hpp>
#include <railopt/io/crew_case.hpp>

int main(int argc, char** argv) {
  using namespace railopt;
  if (argc != 2) return 2;
  const crew::problem problem = io::read_crew_case(argv[1]).problem;
  const crew::schedule_result plan = crew::schedule<clp_master>(problem, {.search = {.work_limit = 200}});
  std::cout << io::duties_csv(plan.duties, problem);
  return plan.uncovered.empty() ? 0 : 1;
}
