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

/// Steps round a ring of costs, in which every move is estimated exactly. A trait is a place.
struct ring {
  using move = std::size_t;
  std::vector<int> costs;
  std::size_t at = 0;

  [[nodiscard]] double cost() const { return costs[at]; }
  [[nodiscard]] std::size_t snapshot() const { return at; }
  void neighbours(railopt::random_source& /*random*/, auto offer) const {
    for (const move to : {(at + 1) % costs.size(), (at + costs.size() - 1) % costs.size()}) offer(to, costs[to]);
  }
  static void gained(move to, auto visit) { visit(to); }
  void lost(move /*to*/, auto visit) const { visit(at); }
  void apply(move to) { at = to; }
};

}  // namespace

TEST_CASE("tabu search climbs out of a hollow, which it cannot without its memory") {
  const ring hollow{{1, 2, 3, 4, 0, 4, 3, 2}};
  ring state = hollow;
  const auto found = railopt::tabu_search(state, {.search = {.work_limit = 6}});
  CHECK(found.best == 4);
  CHECK(found.steps == 6);
  state = hollow;
  CHECK(railopt::tabu_search(state, {.search = {.work_limit = 50}, .shortest_tenure = 0, .longest_tenure = 0}).cost ==
        1);
}

TEST_CASE("the job-shop example finds the least makespan of small shops") {
  for (std::uint64_t seed = 1; seed <= 30; ++seed) {
    auto jobs = job_shop::generate(3, 3, railopt::random_source{seed});
    CHECK(job_shop::solve(jobs, {.work_limit = 500}).cost == least_makespan(jobs));
    jobs[0][1].duration = 0;
    jobs[1][2].machine = jobs[1][1].machine;
    if (seed <= 10) CHECK(job_shop::solve(jobs, {.work_limit = 500}).cost == least_makespan(jobs));
  }
}

TEST_CASE("evolution gives the same result on any number of threads, and a result with no time at all") {
  const auto jobs = job_shop::generate(6, 6, railopt::random_source{1});
  const auto start = job_shop::solve(jobs, {.time_limit = railopt::wall_time{0}, .threads = 2});
  const auto search = [&](const job_shop::schedule& from, const railopt::search_options& limits) {
    job_shop::shop state{jobs, from};
    return railopt::tabu_search(state, {.search = limits});
  };
  const auto either = [](const job_shop::schedule& a, const job_shop::schedule& b, railopt::random_source& random) {
    return random.chance(0.5) ? a : b;
  };
  const auto alone = railopt::evolve(start.best, search, either, {.search = {.work_limit = 400}});
  const auto shared = railopt::evolve(start.best, search, either, {.search = {.work_limit = 400, .threads = 3}});
  CHECK(alone.cost < start.cost);
  CHECK(alone.steps == 400);
  CHECK(alone.best == shared.best);
}
