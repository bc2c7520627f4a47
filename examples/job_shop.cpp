// example-job_shop [FILE [SECONDS]]: orders the steps on each machine for the least makespan.
#include "job_shop.hpp"

#include <algorithm>
#include <exception>
#include <fstream>
#include <iostream>
#include <string>
#include <thread>

int main(int argc, char** argv) try {
  std::ifstream file{argc > 1 ? argv[1] : ""};
  const auto jobs = argc > 1 ? job_shop::read(file) : job_shop::generate(6, 6, railopt::random_source{1});
  railopt::search_options limits{.threads = std::max(std::thread::hardware_concurrency(), 1U)};
  if (argc > 2) limits.time_limit = railopt::wall_time{std::stod(argv[2])};

  const auto result = job_shop::solve(jobs, limits);
  std::cout << "makespan " << result.cost << " after " << result.steps << " moves; each job's starts:\n";
  for (std::size_t at = 0; at < result.best.size(); ++at) {
    std::cout << result.best[at] << ((at + 1) % jobs.front().size() == 0 ? '\n' : ' ');
  }
} catch (const std::exception& error) {
  std::cerr << "usage: example-job_shop [FILE [SECONDS]] (" << error.what() << ")\n";
  return 2;
}
