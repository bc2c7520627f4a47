#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "railopt/core/search.hpp"
#include "railopt/time_expanded/builder.hpp"
#include "railopt/yard/depot/detail/model.hpp"

namespace railopt::yard::detail::depot {

struct arc {
  link step = 0;
  std::uint32_t job_bit = 0;
  std::uint32_t first_due = 0;  ///< the tour's jobs whose last chance to start passes on this arc
  std::uint32_t end_due = 0;
};

using graph = time_expanded_graph<int, arc>;

/// A tour's time-expanded graph: a node is a place at an instant.
struct network {
  graph arcs;
  std::uint32_t source = 0;
  std::uint32_t target = 0;
};

[[nodiscard]] inline network build_network(const model& whole, const tour& own, bool keep_to_window) {
  const auto due_from = [&](int instant) {
    const auto found =
        std::ranges::lower_bound(own.jobs, instant, {}, [](const tour_job& due) { return due.starts.last; });
    return static_cast<std::uint32_t>(found - own.jobs.begin());
  };
  time_expanded_builder<int, arc> builder;
  for (std::size_t at = 0; at < own.moves.size(); ++at) {
    const move& action = own.moves[at];
    const auto job = std::ranges::find(own.jobs, action.job, &tour_job::job);
    for (int start = own.starts[at].first; start <= own.starts[at].last; ++start) {
      const link step = own.link_of(at, start);
      if (own.cost[step] == forbidden || (keep_to_window && !own.in_window(step))) continue;
      const int end = start + action.steps;
      builder.add_arc({place_id{action.from}, start}, {place_id{action.to}, end},
                      {step, job == own.jobs.end() ? 0 : job->bit, due_from(start), due_from(end)});
    }
  }
  const timed_place<int> source{place_id{whole.depot.line()}, own.departs};
  const timed_place<int> target{place_id{whole.depot.line()}, own.returns};
  builder.add_event(source);
  builder.add_event(target);
  network built{whole.reductions.skip_time_away ? builder.build_between(source, target) : builder.build()};
  built.source = *find_vertex(built.arcs, source);
  built.target = *find_vertex(built.arcs, target);
  return built;
}

/// One for each tour, or fewer if the budget is interrupted.
[[nodiscard]] inline std::vector<network> build_networks(const model& whole, bool keep_to_window,
                                                         const search_budget& budget) {
  std::vector<network> built;
  built.reserve(whole.tours.size());
  for (const tour& own : whole.tours) {
    if (budget.interrupted()) break;
    built.push_back(build_network(whole, own, keep_to_window));
  }
  return built;
}

[[nodiscard]] inline std::size_t count_links(const std::vector<network>& networks) {
  std::size_t links = 0;
  for (const network& own : networks) links += num_edges(own.arcs);
  return links;
}

}  // namespace railopt::yard::detail::depot
