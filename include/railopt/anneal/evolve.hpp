#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "railopt/anneal/anneal.hpp"
#include "railopt/core/thread_pool.hpp"

namespace railopt {

/// Searches from a solution within the limits given, as by `anneal_in_place` or `tabu_search`. It is called from
/// several threads at once.
template <class Search, class Solution>
concept local_search = requires(const Search& search, const Solution& start, const search_options& limits) {
  { search(start, limits) } -> std::same_as<anneal_result<Solution>>;
};

/// Makes a solution that lies between two others. It is called from several threads at once.
template <class Crossover, class Solution>
concept crossover = requires(const Crossover& cross, const Solution& parent, random_source& random) {
  { cross(parent, parent, random) } -> std::same_as<Solution>;
};

/// The limits and the population of `evolve`.
struct evolve_options {
  search_options search;         ///< the unit of work is the local search's; its runs share the limits equally
  std::size_t members = 8;       ///< less than 2 counts as 2; a multiple of the threads keeps them all busy
  std::size_t generations = 10;  ///< with the first, which is always run
};

/// A population of local searches. Each member of the first generation is searched from `start`. In each later one,
/// every member is crossed with another, and the best found from there replaces it unless that is worse. With a work
/// limit, or with no limit at all, the result is the same on any number of threads.
template <std::copyable Solution, local_search<Solution> Search, crossover<Solution> Crossover>
[[nodiscard]] anneal_result<Solution> evolve(const Solution& start, const Search& search, const Crossover& cross,
                                             const evolve_options& options = {}) {
  search_budget budget{detail::with_an_end(options.search)};
  const std::size_t count = std::max<std::size_t>(options.members, 2);
  thread_pool pool{static_cast<unsigned>(std::min<std::size_t>(options.search.threads, count))};
  random_source seeds{options.search.seed};
  std::vector<std::optional<anneal_result<Solution>>> members(count);
  std::optional<anneal_result<Solution>> total;

  std::size_t left = std::max<std::size_t>(options.generations, 1);
  do {
    const search_budget generation{budget.portion(1.0 / static_cast<double>(left))};
    const std::uint64_t seed = seeds();
    std::vector<std::optional<anneal_result<Solution>>> children(count);
    pool.for_each(count, [&](std::size_t number, unsigned /*thread*/) {
      if (number > 0 && budget.interrupted()) return;
      random_source random = random_source{seed + number}.split();
      const std::size_t mate = (number + 1 + random.below(count - 1)) % count;
      const Solution child = total ? cross(members[number]->best, members[mate]->best, random) : start;
      search_options limits = generation.share_of_run(number, count, pool.size());
      limits.seed = random();
      children[number] = search(child, limits);
    });
    for (std::size_t number = 0; number < count; ++number) {
      std::optional<anneal_result<Solution>>& child = children[number];
      if (!child) continue;
      budget.spend(child->steps);
      if (!members[number] || child->cost <= members[number]->cost) members[number] = child;
      if (total) {
        detail::merge_run(*total, std::move(*child));
      } else {
        total = std::move(child);
      }
    }
    budget.report("evolving", total->cost);
  } while (--left > 0 && !budget.exhausted());
  return std::move(*total);
}

}  // namespace railopt
