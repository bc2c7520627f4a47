// Branch and price, with labeling as its pricer.  Usage: example-csp [FILE CREWS]
#include "csp.hpp"

#include <exception>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>

#include "railopt/colgen/lp/clp.hpp"

int main(int argc, char** argv) try {
  if (argc != 1 && argc != 3) throw std::invalid_argument{"usage: example-csp [FILE CREWS]"};
  std::istringstream sample{
      "6 200  0 40  10 60  70 110  80 130  140 190  150 230"
      "  1 3 30  1 4 35  2 3 10  2 4 20  3 5 30  3 6 15  4 5 10  4 6 20"};
  std::ifstream file{argc == 3 ? argv[1] : ""};
  const csp::instance given = argc == 3 ? csp::read(file) : csp::read(sample);
  const int crews = argc == 3 ? std::stoi(argv[2]) : 3;

  auto search = csp::make_solver<railopt::clp_master>(given, crews);
  railopt::search_budget budget{{.time_limit = railopt::wall_time{60}}};
  std::cout << to_string(search.run(budget)) << " after " << search.nodes() << " nodes\n";
  if (!search.objective()) return 1;
  std::cout << "cost " << *search.objective() << '\n';
  for (const auto& chosen : search.best()) {
    for (const std::uint32_t task : chosen.payload) std::cout << task + 1 << ' ';
    std::cout << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
