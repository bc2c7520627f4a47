#include <doctest/doctest.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <vector>

#include "railopt/core/random.hpp"
#include "railopt/pert/critical_path.hpp"
#include "railopt/pert/network.hpp"
#include "railopt/pert/slack.hpp"

using namespace railopt;
using namespace std::chrono_literals;

namespace {

using int_network = pert_network<int, char>;
static_assert(std::ranges::forward_range<critical_path<int, char>> && std::ranges::view<critical_path<int, char>>);

/// The same network as plain lists, solved by relaxing every arc until nothing moves.
struct plain_network {
  struct arc {
    std::size_t from, to;
    int length;
  };
  std::vector<int> releases;
  std::map<pert_arc, arc> arcs;

  [[nodiscard]] std::vector<int> earliest() const {
    std::vector<int> times = releases;
    for (bool moved = true; std::exchange(moved, false);) {
      for (const auto& [id, one] : arcs) {
        if (times[one.from] + one.length <= times[one.to]) continue;
        times[one.to] = times[one.from] + one.length;
        moved = true;
      }
    }
    return times;
  }
};

std::vector<int> times_of(const int_network& network) {
  std::vector<int> times;
  for (const pert_event event : network.events()) times.push_back(network.earliest(event));
  return times;
}

void edit_at_random(int_network& network, plain_network& plain, random_source& random) {
  const pert_event from{random.below(network.event_count())};
  const pert_event to{random.below(network.event_count())};
  const int amount = random.between(-2, 9);
  const std::size_t what = random.below(8);
  if (what == 0) {
    network.set_release(from, plain.releases[from.index()] = amount * 3);
  } else if (what < 4 && plain.arcs.size() > network.event_count()) {
    const auto chosen = std::next(plain.arcs.begin(), static_cast<int>(random.below(plain.arcs.size())));
    if (what == 1) return network.set_length(chosen->first, chosen->second.length = amount);
    network.remove_arc(chosen->first);
    plain.arcs.erase(chosen);
  } else if (const pert_arc added = network.add_arc(from, to, amount); added.valid()) {
    REQUIRE(plain.arcs.emplace(added, plain_network::arc{from.index(), to.index(), amount}).second);
  } else {
    std::size_t at = to.index();
    for (const pert_arc arc : network.cycle())
      REQUIRE(plain.arcs.at(arc).from == std::exchange(at, plain.arcs.at(arc).to));
    REQUIRE(at == from.index());
  }
}

}  // namespace

TEST_CASE("incremental times equal recomputed ones over random edits and undos") {
  for (const std::size_t size : {3U, 12U, 150U}) {
    random_source random{size};
    int_network network;
    plain_network plain{.releases = std::vector<int>(size)};
    for (std::size_t count = 0; count < size; ++count) network.add_event();
    std::vector<std::pair<int_network::checkpoint, plain_network>> saved;
    for (int round = 0; round < 1500; ++round) {
      const std::vector<int> before = times_of(network);
      saved.emplace_back(network.mark(), plain);
      for (int edits = random.between(1, 5); edits > 0; --edits) edit_at_random(network, plain, random);
      if (round % 50 == 0) REQUIRE(network.rebuild());
      network.propagate();
      std::vector<int> rewound = times_of(network);
      REQUIRE(rewound == plain.earliest());
      for (const auto& change : network.changes_since(saved.back().first)) {
        REQUIRE(std::exchange(rewound[change.event.index()], change.before) != change.before);
      }
      REQUIRE(rewound == before);
      if (random.chance(0.3)) {
        saved.resize(random.below(saved.size()) + 1);
        network.rollback(saved.back().first);
        plain = saved.back().second;
        REQUIRE(times_of(network) == plain.earliest());
      } else if (random.chance(0.5)) {
        network.commit();
        saved.clear();
      }
      REQUIRE(std::ranges::all_of(plain.arcs, [&](const auto& entry) {
        return network.rank(network.from(entry.first)) < network.rank(network.to(entry.first));
      }));
    }
  }
}

TEST_CASE("a cycle of length zero is refused and named") {
  int_network network;
  const pert_event a = network.add_event(), b = network.add_event(), c = network.add_event();
  const std::vector path{network.add_arc(a, b, 0), network.add_arc(b, c, 0)};
  CHECK_FALSE(network.add_arc(c, a, 0).valid());
  CHECK(std::ranges::equal(network.cycle(), path));
  CHECK(network.in_arcs(a).empty());

  network.commit();
  const pert_arc back = network.load_arc(c, b, 1);
  REQUIRE_FALSE(network.rebuild());
  CHECK(std::ranges::is_permutation(network.cycle(), std::vector{path[1], back}));
  network.rollback();
  CHECK(network.rebuild());
}

TEST_CASE("a watcher can stop the propagation, and a rollback mends the times") {
  int_network network;
  const pert_event a = network.add_event(), b = network.add_event(), c = network.add_event();
  network.add_arc(a, b, 2);
  network.add_arc(b, c, 2);
  network.commit();
  network.set_release(a, 10);
  CHECK_FALSE(network.propagate([&](pert_event event, int) { return event != b; }));
  CHECK(network.earliest(c) == 4);
  network.rollback();
  CHECK(network.propagate().empty());
  CHECK(times_of(network) == std::vector{0, 2, 4});
}

TEST_CASE("the critical path has no slack, and the other branch has the difference") {
  pert_network<std::chrono::minutes, char> network;
  const pert_event start = network.add_event(5min), slow = network.add_event(), quick = network.add_event(),
                   finish = network.add_event();
  network.add_arc(start, slow, 30min, 'a');
  network.add_arc(start, quick, 10min, 'b');
  network.add_arc(slow, finish, 5min, 'c');
  network.add_arc(quick, finish, 5min, 'd');
  network.propagate();
  std::vector<char> names;
  for (const pert_arc arc : critical_path{network, finish}) names.push_back(network.payload(arc));
  CHECK(names == std::vector{'c', 'a'});
  CHECK(makespan(network).count() == 40);
  const auto spare = slack(network, 40min);
  CHECK(std::ranges::equal(spare, std::vector{0min, 0min, 20min, 0min}));
  CHECK(latest_times(network, 60min)[quick].count() == 55);
}
