#include <doctest/doctest.h>

#include <set>

#include "crew/all_duties.hpp"
#include "crew/whole_model.hpp"
#include "railopt/crew/detail/duty_pricer.hpp"

namespace crew_tests {
namespace {

using crew::detail::duty_network;
using path_summary = std::vector<std::int64_t>;

/// The paths by open arcs, each as its hours and then its steps but the gaps.
void list_paths(const duty_network& network, const std::vector<bool>& open, std::uint32_t vertex,
                const path_summary& so_far, std::multiset<path_summary>& paths) {
  if (vertex > 0 && vertex == network.sink()) paths.insert(so_far);
  for (const auto edge : boost::make_iterator_range(out_edges(vertex, network.graph))) {
    const crew::detail::duty_arc& arc = network.graph[edge];
    if (!open[arc.cost]) continue;
    path_summary longer = so_far;
    longer[0] += arc.work.count();
    longer[1] += arc.rest.count();
    for (const duty_step& step : network.steps_of(arc)) {
      if (!step.is_gap())
        longer.insert(longer.end(), {static_cast<int>(step.what), step.start.count(), step.end.count()});
    }
    list_paths(network, open, target(edge, network.graph), longer, paths);
  }
}

}  // namespace

TEST_CASE("a narrowed network has just the paths that the open arcs of the whole one make") {
  std::size_t paths = 0;
  std::size_t events_before = 0;
  std::size_t events_after = 0;
  crew::detail::network_narrower narrower;
  duty_network narrowed;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    random_source random{seed};
    problem given = random_line(random, 5);
    if (seed % 3 > 0) add_agreement(given, random);
    const crew::detail::trip_index index{given};
    const crew::detail::schedule_model model = whole_model(index);
    const std::vector<bool> all(crew::detail::cost_index::count(index.trips().size()), true);
    for (std::size_t family = 0; family < model.families().size(); ++family) {
      const duty_network& whole = model.network(family, false);
      const auto wanted = [&](trip_id) { return seed % 10 > 0 && random.chance(0.6); };
      const std::vector<bool> open =
          crew::detail::arcs_for_dive(whole, index.trips().size(), wanted, 2, random.split());
      narrower.narrow(whole, open, given.rules.break_margin, narrowed);
      std::multiset<path_summary> expected;
      std::multiset<path_summary> found;
      list_paths(whole, open, 0, {0, 0}, expected);
      list_paths(narrowed, all, 0, {0, 0}, found);
      REQUIRE(found == expected);
      paths += found.size();
      events_before += num_vertices(whole.graph);
      events_after += num_vertices(narrowed.graph);
    }
  }
  CHECK(paths > 1000);
  CHECK(3 * events_after < 2 * events_before);
}

TEST_CASE("in a dive, pricing offers legal duties that work only open trips, whatever it was asked before") {
  int offered = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    random_source random{seed};
    problem given = random_line(random, 5);
    if (seed % 2 == 0) add_agreement(given, random);
    const std::vector<listed_duty> legal = all_duties(given);
    const crew::detail::trip_index index{given};
    const crew::detail::schedule_model model = whole_model(index);
    crew::detail::duty_pricer used{model, crew::detail::schedule_rules<>{given}};
    for (std::uint64_t step = 1; step <= 3; ++step) {
      open_rows open{std::vector<bool>(model.rows().size()), step};
      std::vector<double> duals(model.rows().size());
      for (std::size_t row = 0; row < model.days_row(); ++row) {
        open.wanted[row] = random.chance(0.6);
        duals[row] = 10 * random.uniform();
      }
      for (std::size_t part = 0; part < used.parts(); ++part) {
        const pricing_request request{.duals = duals, .part = part, .effort = pricing_effort::thorough, .open = &open};
        const auto columns = used.price(request).columns;
        const auto reduced = [&](const auto& item) { return item.reduced_cost(duals); };
        auto fresh = used;
        CHECK(std::ranges::equal(columns, fresh.price(request).columns, {}, reduced, reduced));
        for (const auto& item : columns) {
          std::multiset<trip_id> worked;
          for (const column_entry& entry : item.entries) {
            for (int times = 0; entry.row < model.days_row() && times < entry.value; ++times) worked.emplace(entry.row);
          }
          CHECK(std::ranges::all_of(worked, [&](trip_id piece) { return open.wanted[piece.index()]; }));
          CHECK(std::ranges::any_of(
              legal, [&](const listed_duty& listed) { return std::ranges::is_permutation(listed.worked, worked); }));
          ++offered;
        }
      }
    }
  }
  CHECK(offered > 100);
}

}  // namespace crew_tests
