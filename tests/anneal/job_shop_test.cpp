#include "../../examples/job_shop.hpp"

#include <doctest/doctest.h>

namespace {

/// Tries every order in which the jobs' next steps can be started.
int least_makespan(const std::vector<job_shop::job>& jobs) {
  std::vector<std::size_t> turns;
  for (std::size_t number = 0; number < jobs.size(); ++number) turns.insert(turns.end(), jobs[number].size(), number);
  int least = std::numeric_limits<int>::max();
  do {
    std::array<std::size_t, 3> done{};
    std::array<int, 3> job_free{};
    std::array<int, 3> machine_free{};
    for (const std::size_t number : turns) {
      const auto [machine, duration] = jobs[number][done[number]++];
      job_free[number] = machine_free[machine] = std::max(job_free[number], machine_free[machine]) + duration;
    }
    least = std::min(least, std::ranges::max(job_free));
  } while (std::ranges::next_permutation(turns).found);
  return least;
}

}  // namespace

TEST_CASE("the job-shop example finds the least makespan of small shops") {
  for (std::uint64_t seed = 1; seed <= 30; ++seed) {
    const auto jobs = job_shop::generate(3, 3, railopt::random_source{seed});
    // In so small a shop one shift is a large step, so this starts hotter than the example does.
    const auto found =
        railopt::anneal(job_shop::shop{jobs}, std::tuple{railopt::staged{job_shop::shift_critical_step{}}},
                        {.search = {.work_limit = 5000}, .cooling = {100, 10}});
    CHECK(found.cost == least_makespan(jobs));
  }
}
