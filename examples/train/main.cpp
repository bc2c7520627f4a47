#include "common/program.hpp"
#include "displib.hpp"

int main(int argc, char** argv) {
  using namespace railopt;
  cli::program program{"railopt-train", "Reschedules and dispatches trains."};
  cli::add_displib_command(program);
  program.checker({"check", "Say what a plan breaks, and give its figures"}, cli::check_displib_solution);
  return program.main(argc, argv);
}
