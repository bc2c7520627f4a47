#include "railopt/time_expanded/builder.hpp"

#include <doctest/doctest.h>

#include <boost/graph/graph_concepts.hpp>
#include <boost/range/iterator_range_core.hpp>
#include <chrono>
#include <set>

#include "railopt/core/random.hpp"
#include "railopt/time_expanded/window.hpp"

using namespace railopt;
using namespace std::chrono_literals;

namespace {
using builder = time_expanded_builder<int, int>;
constexpr place_id quay{0};
constexpr place_id island{1};
int duration_of(builder::event from, builder::event to) { return to.time - from.time; }
}  // namespace

TEST_CASE("a grid with waiting and moving arcs is a Boost.Graph graph") {
  boost::function_requires<boost::IncidenceGraphConcept<builder::graph_type>>();
  boost::function_requires<boost::VertexAndEdgeListGraphConcept<builder::graph_type>>();
  builder ferry;
  ferry.add_grid(quay, 0, 30, 10);
  ferry.add_grid(island, 0, 30, 10, [](builder::event at) { return at.time != 20; });
  ferry.add_waiting_arcs(quay, duration_of);
  ferry.add_moving_arcs(quay, island, 5, [](builder::event from, builder::event to) {
    return from.time == 20 ? std::nullopt : std::optional{duration_of(from, to)};
  });
  const builder::graph_type graph = ferry.build();
  CHECK(num_vertices(graph) == 7);
  CHECK(num_edges(graph) == 5);
  CHECK_FALSE(find_vertex(graph, {island, 20}));
  const auto [crossing, exists] = edge(*find_vertex(graph, {quay, 10}), *find_vertex(graph, {island, 30}), graph);
  REQUIRE(exists);
  CHECK(graph[crossing] == 20);
}

TEST_CASE("event times may be chrono types") {
  time_expanded_builder<std::chrono::minutes, int> ferry;
  ferry.add_event({quay, 40min});
  ferry.add_event({quay, 15min});
  CHECK(ferry.next_event(quay, 16min)->time == 40min);
  CHECK_FALSE(ferry.next_event(island, 0min));
}

TEST_CASE("arcs back in time, and cycles that take no time, are refused") {
  builder ferry;
  CHECK_THROWS_AS(ferry.add_arc({quay, 5}, {island, 4}, 0), std::invalid_argument);
  ferry.add_arc({island, 5}, {quay, 5}, 0);
  CHECK(ferry.build()[0].place == island);
  ferry.add_arc({quay, 5}, {island, 5}, 0);
  CHECK_THROWS_AS((void)ferry.build(), std::invalid_argument);
}

TEST_CASE("building between two events keeps just the arcs on a path, all leading forward") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    random_source random{seed};
    builder network;
    std::vector<std::pair<builder::event, builder::event>> arcs;
    for (int number = 0; number < 60; ++number) {
      const builder::event from{place_id{random.below(3)}, random.between(0, 7)};
      const builder::event to{place_id{random.below(3)}, from.time + random.between(0, 2)};
      if (to.time == from.time && to.place >= from.place) continue;
      network.add_arc(from, to, static_cast<int>(arcs.size()));
      arcs.emplace_back(from, to);
    }
    std::set<builder::event> reached{{quay, 0}};
    std::set<builder::event> useful{{island, 8}};
    for (std::size_t pass = 0; pass < arcs.size(); ++pass) {
      for (const auto& [from, to] : arcs) {
        if (reached.contains(from)) reached.insert(to);
        if (useful.contains(to)) useful.insert(from);
      }
    }
    const builder::graph_type graph = network.build_between({quay, 0}, {island, 8});
    const auto on_path = [&](const auto& arc) { return reached.contains(arc.first) && useful.contains(arc.second); };
    CHECK(num_edges(graph) == std::ranges::count_if(arcs, on_path));
    for (const auto link : boost::make_iterator_range(edges(graph))) {
      CHECK(source(link, graph) < target(link, graph));
      CHECK(arcs[static_cast<std::size_t>(graph[link])] ==
            std::pair{graph[source(link, graph)], graph[target(link, graph)]});
    }
  }
}

TEST_CASE("a window holds a span of time, and sends every other arc to a dead end") {
  builder crossing;
  crossing.add_grid(quay, 1, 6, 1);
  crossing.add_waiting_arcs(quay, duration_of);
  for (int time = 1; time <= 6; ++time) {
    crossing.add_arc({island, 0}, {quay, time}, time);
    crossing.add_arc({quay, time}, {island, 9}, 9 - time);
  }
  const auto whole = crossing.build_between({island, 0}, {island, 9});
  const time_window<int, int> window{whole, 3, 4};
  BOOST_CONCEPT_ASSERT((boost::IncidenceGraphConcept<time_window<int, int>>));
  const auto heads = [&](std::uint32_t vertex) {
    std::multiset<std::uint32_t> found;
    for (const auto edge : boost::make_iterator_range(out_edges(vertex, window))) {
      CHECK(source(edge, window) == vertex);
      found.insert(target(edge, window));
    }
    return found;
  };
  CHECK(window.last_vertex() == 4);
  CHECK(heads(0) == std::multiset<std::uint32_t>{1, 2, 3, 3, 3, 3});
  CHECK(heads(1) == std::multiset<std::uint32_t>{2, 4});
  CHECK(heads(2) == std::multiset<std::uint32_t>{3, 4});
  CHECK(heads(3).empty());
}
