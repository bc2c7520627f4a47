// Solves each `rcsp` file that is named, or else a small problem whose cheapest road uses too much.
#include "rcsp.hpp"

#include <fstream>
#include <iostream>
#include <sstream>
#include <string>

std::string answer(std::istream&& text) {
  const rcsp::sizes size = rcsp::read_sizes(text);
  const std::optional<int> cost = rcsp::solve(rcsp::read_rest<rcsp::most_resources>(text, size));
  return cost ? std::to_string(*cost) : "infeasible";
}

int main(int count, char** files) {
  if (count == 1) {
    const std::string cost = answer(std::istringstream{"3 3 1  0 5  0 0 0  1 3 1 9  1 2 2 2  2 3 2 3"});
    std::cout << cost << '\n';
    return cost == "4" ? 0 : 1;
  }
  for (int at = 1; at < count; ++at) {
    try {
      const std::string cost = answer(std::ifstream{files[at]});
      std::cout << files[at] << ' ' << cost << '\n';
    } catch (const std::invalid_argument& error) {
      std::cerr << files[at] << ": " << error.what() << '\n';
      return 2;
    }
  }
}
