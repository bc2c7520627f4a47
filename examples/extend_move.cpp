// A move of one's own for the annealer: it orders jobs on one machine so that the important ones are not late.
#include <algorithm>
#include <iostream>
#include <string_view>
#include <tuple>
#include <vector>

#include "railopt/anneal/anneal.hpp"

struct job {
  int length, due, weight;
};

struct job_order {
  std::vector<job> jobs;
  std::vector<job> committed = jobs;

  [[nodiscard]] double cost() const {
    int time = 0;
    double lateness = 0;
    for (const job& next : jobs) {
      time += next.length;
      lateness += next.weight * std::max(0, time - next.due);
    }
    return lateness;
  }
  void commit() { committed = jobs; }
  void undo() { jobs = committed; }
  [[nodiscard]] std::vector<job> snapshot() const { return jobs; }
};

struct swap_neighbours {
  static constexpr std::string_view name = "swap neighbours";

  static bool apply(job_order& order, railopt::random_source& random) {
    const std::size_t at = random.below(order.jobs.size() - 1);
    std::swap(order.jobs[at], order.jobs[at + 1]);
    return true;
  }
};

struct swap_any {
  static constexpr std::string_view name = "swap any";

  static bool apply(job_order& order, railopt::random_source& random) {
    const std::size_t first = random.below(order.jobs.size());
    const std::size_t second = random.below(order.jobs.size());
    std::swap(order.jobs[first], order.jobs[second]);
    return first != second;
  }
};
static_assert(railopt::anneal_move<swap_any, job_order>);

int main() {
  railopt::random_source random{1};
  std::vector<job> jobs(40);
  for (job& one : jobs) one = {random.between(1, 20), random.between(0, 300), random.between(1, 9)};

  const railopt::anneal_options<> options{.search = {.work_limit = 4'000}, .cooling = {.start = 100, .end = 1}};
  const railopt::staged<swap_neighbours> usual;
  const auto without = railopt::anneal(job_order{jobs}, std::tuple{usual}, options);
  const auto with =
      railopt::anneal(job_order{jobs}, std::tuple{usual, railopt::staged<swap_any>{.weight = 2}}, options);

  std::cout << "Weighted lateness: " << without.cost << " without the new move, " << with.cost << " with it\n";
  for (const railopt::move_statistics& move : with.moves) {
    std::cout << move.name << ": tried " << move.tried << " times, improved " << move.improved << "\n";
  }
  return with.cost < without.cost ? 0 : 1;
}
