#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/bellman_ford_shortest_paths.hpp>
#include <boost/graph/graph_concepts.hpp>
#include <boost/graph/topological_sort.hpp>
#include <optional>
#include <ranges>
#include <stdexcept>
#include <vector>

#include "railopt/core/random.hpp"
#include "railopt/labeling/shortest_path.hpp"
#include "railopt/pert/chains.hpp"
#include "railopt/pert/critical_path.hpp"
#include "railopt/pert/graph.hpp"
#include "railopt/pert/slack.hpp"

namespace lag_and_graph_test {

using namespace railopt;
using network_type = pert_network<int>;
using boost_graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property,
                                          boost::property<boost::edge_weight_t, int>>;

/// Longest paths by Boost's Bellman-Ford, from a vertex with an edge to each event. None if a cycle is positive.
std::optional<std::vector<int>> longest_paths(const network_type& network, bool backwards = false) {
  const std::size_t root = network.event_count();
  boost_graph graph{root + 1};
  for (const pert_event event : network.events()) {
    add_edge(root, event.index(), backwards ? 0 : -network.release(event), graph);
    for (const pert_arc arc : network.out_arcs(event)) {
      const std::size_t head = network.to(arc).index();
      add_edge(backwards ? head : event.index(), backwards ? event.index() : head, -network.length(arc), graph);
    }
  }
  std::vector<int> times(root + 1);
  if (!boost::bellman_ford_shortest_paths(graph, boost::root_vertex(root).distance_map(times.data()))) return {};
  times.pop_back();
  for (int& time : times) time = -time;
  return times;
}

std::vector<int> times_of(const network_type& network) {
  std::vector<int> times;
  for (const pert_event event : network.events()) times.push_back(network.earliest(event));
  return times;
}

void edit_at_random(network_type& network, random_source& random) {
  const pert_event from{random.below(network.event_count())};
  const pert_event to{random.below(network.event_count())};
  std::vector<pert_arc> arcs(edges(network).first, edges(network).second);
  const std::size_t what = random.below(arcs.size() > network.event_count() ? 8 : 4);
  if (what == 0) network.set_release(from, random.between(0, 12));
  if (what == 1) network.add_max_lag(from, to, random.between(0, 4));
  if (what == 2 || what == 3) network.add_arc(from, to, random.between(0, 3));
  if (what == 4) network.set_length(random.pick(arcs), random.between(-3, 3));
  if (what > 4) network.remove_arc(random.pick(arcs));
}

void check_cycle(const network_type& network) {
  int length = 0;
  pert_event at = network.to(network.cycle().back());
  for (const pert_arc arc : network.cycle()) {
    REQUIRE(network.from(arc) == std::exchange(at, network.to(arc)));
    length += network.length(arc);
  }
  REQUIRE(length > 0);
}

void check_critical_path(const network_type& network, pert_event at) {
  for (const pert_arc arc : critical_path{network, at}) {
    REQUIRE(network.tight(arc));
    REQUIRE(network.to(arc) == std::exchange(at, network.from(arc)));
  }
  REQUIRE(network.earliest(at) == network.release(at));
}

TEST_CASE("with maximum lags, times and impossible cycles are those of Bellman and Ford") {
  int impossible = 0;
  for (const std::size_t size : {2U, 5U, 9U, 25U}) {
    random_source random{size};
    network_type network;
    while (network.event_count() < size) network.add_event();
    for (int round = 0; round < 600; ++round) {
      const std::vector<int> before = times_of(network);
      for (int edits = random.between(1, 4); edits > 0; --edits) edit_at_random(network, random);
      const auto expected = longest_paths(network);
      if (round % 20 == 19) REQUIRE(network.rebuild() == expected.has_value());
      network.propagate();
      REQUIRE(network.consistent() == expected.has_value());
      REQUIRE(times_of(network) == expected.value_or(before));
      if (!expected) {
        ++impossible;
        check_cycle(network);
        CHECK_THROWS_AS(network.commit(), std::invalid_argument);
      } else {
        check_critical_path(network, pert_event{random.below(size)});
        std::vector<int> latest = longest_paths(network, true).value();
        for (int& time : latest) time = 100 - time;
        REQUIRE(std::ranges::equal(latest_times(network, 100), latest));
      }
      if (expected && random.chance(0.7)) {
        network.commit();
      } else {
        network.rollback();
        REQUIRE(times_of(network) == before);
      }
    }
  }
  CHECK(impossible > 50);
}

TEST_CASE("a lag puts its first event off, and lets it fall again with the cause") {
  network_type network;
  const pert_event mix = network.add_event(), pour = network.add_event(20);
  const pert_arc carry = network.add_arc(mix, pour, 3);
  const pert_arc fresh = network.add_max_lag(mix, pour, 3);
  network.commit();
  CHECK(network.is_max_lag(fresh));
  CHECK(network.earliest(mix) == 17);
  network.set_release(pour, 0);
  network.commit();
  CHECK(times_of(network) == std::vector{0, 3});

  network.set_length(carry, 5);
  CHECK(network.propagate().empty());
  CHECK_FALSE(network.consistent());
  network.remove_arc(fresh);
  network.commit();
  CHECK(times_of(network) == std::vector{0, 5});
  CHECK_FALSE(network.is_max_lag(network.add_arc(mix, pour, 1)));
}

TEST_CASE("an empty network has a makespan of 0") { CHECK(makespan(network_type{}) == 0); }

TEST_CASE("a network is built from a Boost graph, whose backward edges become lags") {
  boost_graph graph{3};
  add_edge(0, 2, 10, graph);
  add_edge(1, 2, 2, graph);
  CHECK(to_pert_network(graph, get(boost::edge_weight, graph)).earliest(pert_event{1}) == 0);
  const auto back = add_edge(2, 1, -4, graph).first;
  const auto network = to_pert_network(graph, get(boost::edge_weight, graph));
  CHECK(network.earliest(pert_event{1}) == 6);
  CHECK(network.payload(critical_path{network, pert_event{1}}.front()) == back);
  put(boost::edge_weight, graph, back, -1);
  CHECK_THROWS_AS((void)to_pert_network(graph, get(boost::edge_weight, graph)), std::invalid_argument);
  put(boost::edge_weight, graph, back, 1);
  CHECK_THROWS_AS((void)to_pert_network(graph, get(boost::edge_weight, graph)), std::invalid_argument);
}

struct longest_way {
  struct state {
    int cost = 0;
  };
  const network_type& network;

  [[nodiscard]] std::optional<state> extend(state so_far, pert_arc arc) const {
    return state{so_far.cost - network.length(arc)};
  }
  static bool dominates(state a, state b) { return a.cost <= b.cost; }
};

TEST_CASE("Boost's algorithms and labeling run on a network") {
  boost::function_requires<boost::BidirectionalGraphConcept<network_type>>();
  boost::function_requires<boost::AdjacencyGraphConcept<network_type>>();
  boost::function_requires<boost::VertexAndEdgeListGraphConcept<network_type>>();
  random_source random{3};
  network_type network;
  const pert_event start = network.add_event();
  while (network.event_count() < 20) network.add_arc(start, network.add_event(), 0);
  std::size_t arcs = 19;
  while (arcs < 60) {
    const pert_event from{random.below(20)};
    const pert_event to{random.below(20)};
    arcs += network.add_arc(from, to, random.between(1, 9)).valid() ? 1 : 0;
  }
  network.commit();
  CHECK(num_edges(network) == arcs);

  std::vector<pert_event> reversed;
  boost::topological_sort(network, std::back_inserter(reversed));
  for (const pert_arc arc : boost::make_iterator_range(edges(network))) {
    CHECK(std::ranges::find(reversed, target(arc, network)) < std::ranges::find(reversed, source(arc, network)));
  }
  const pert_event last = reversed.front();
  CHECK(shortest_path(network, start, last, longest_way{network})->state.cost == -network.earliest(last));
  CHECK(to_pert_network(network, get(boost::edge_weight, network)).earliest(last) == network.earliest(last));
}

TEST_CASE("chains keep the times of a network with the same arcs, and refuse exactly the shifts that close a cycle") {
  using chains = pert_chains<int, 3>;
  constexpr std::size_t count = 14;
  random_source random{5};
  std::vector<chains::activity> activities(count);
  std::array<std::array<std::vector<pert_event>, 3>, 3> orders;
  for (const pert_event event : ids<pert_event>(count)) {
    activities[event.index()].duration = random.between(0, 5);
    for (std::size_t layer = 0; layer < 3; ++layer) {
      std::vector<pert_event>& order = random.pick(orders[layer]);
      if (!order.empty()) activities[event.index()].previous[layer] = order.back();
      order.push_back(event);
    }
  }
  const auto duration = [&](pert_event event) { return activities[event.index()].duration; };
  chains times{activities};
  int refused = 0;
  int proved = 0;
  for (int turn = 0; turn < 1500; ++turn) {
    const std::size_t layer = random.below(3);
    std::vector<pert_event>& order = random.pick(orders[layer]);
    if (order.size() < 2) continue;
    const std::vector<pert_event> before = order;
    const chains::shift change{layer, random.pick(order), random.pick(order)};
    if (change.moved == change.passed) continue;
    const auto place = std::ranges::find(order, change.passed) - order.begin();
    std::erase(order, change.moved);
    order.insert(order.begin() + place, change.moved);

    pert_network<int> heads;
    pert_network<int> tails;
    for (const pert_event event : ids<pert_event>(count)) {
      heads.add_event();
      tails.add_event(duration(event));
    }
    for (const std::vector<pert_event>& each : orders | std::views::join) {
      for (std::size_t at = 1; at < each.size(); ++at) {
        heads.load_arc(each[at - 1], each[at], duration(each[at - 1]));
        tails.load_arc(each[at], each[at - 1], duration(each[at - 1]));
      }
    }
    const bool acyclic = heads.rebuild() && tails.rebuild();
    const bool safe = times.safe(change);
    const bool swap =
        times.next(layer, change.moved) == change.passed || times.previous(layer, change.moved) == change.passed;
    const int estimate = times.estimate(change);
    REQUIRE(times.apply(change) == acyclic);
    CHECK((acyclic || !safe));
    proved += safe ? 1 : 0;
    if (!acyclic) {
      ++refused;
      order = before;
      continue;
    }
    const auto through = [&](pert_event event) { return heads.earliest(event) + tails.earliest(event); };
    if (swap) CHECK(estimate == std::max(through(change.moved), through(change.passed)));
    int longest = 0;
    for (const pert_event event : heads.events()) {
      CHECK(times.start(event) == heads.earliest(event));
      CHECK(times.tail(event) == tails.earliest(event));
      longest = std::max(longest, through(event));
    }
    CHECK(times.makespan() == longest);
  }
  CHECK(refused > 50);
  CHECK(proved > 50);
}

TEST_CASE("chains refuse a fork, a missing activity and a cycle") {
  using chains = pert_chains<int, 1>;
  const auto after = [](int index) { return chains::activity{1, {pert_event{index}}}; };
  CHECK_THROWS_AS((chains{std::vector{chains::activity{}, after(0), after(0)}}), std::invalid_argument);
  CHECK_THROWS_AS((chains{std::vector{after(1)}}), std::invalid_argument);
  CHECK_THROWS_AS((chains{std::vector{after(1), after(0)}}), std::invalid_argument);
  CHECK(chains{std::vector<chains::activity>{}}.makespan() == 0);
}

}  // namespace lag_and_graph_test
