#include "railopt/labeling/implicit_search.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <vector>

#include "railopt/core/random.hpp"

namespace implicit_search_test {

using namespace railopt;

struct sailing {
  std::size_t to;
  int leaves, arrives, fare;
};

// The cheapest way across a chain of islands: each sailing that can still be caught extends a journey.
struct island_hopping {
  struct state {
    int cost = 0;
    int time = 0;
    std::size_t island = 0;
  };
  std::vector<std::vector<sailing>> sailings;

  template <std::invocable<const state&> Offer>
  void expand(const state& from, Offer&& offer) const {
    for (const sailing& boat : sailings[from.island]) {
      if (boat.leaves >= from.time) offer({from.cost + boat.fare, boat.arrives, boat.to});
    }
  }
  [[nodiscard]] std::size_t vertex_count() const { return sailings.size(); }
  [[nodiscard]] std::size_t vertex(const state& at) const { return at.island; }
  [[nodiscard]] bool is_target(const state& at) const { return at.island + 1 == sailings.size(); }
  [[nodiscard]] int bound(const state& at) const { return is_target(at) ? 0 : 1; }
  [[nodiscard]] bool dominates(const state& a, const state& b) const { return a.cost <= b.cost && a.time <= b.time; }
};

struct latest_first : island_hopping {
  [[nodiscard]] std::uint32_t tie_break(const state& at) const { return static_cast<std::uint32_t>(100 - at.time); }
};

island_hopping random_islands(random_source& random) {
  island_hopping model{std::vector<std::vector<sailing>>(6)};
  for (int count = 0; count < 40; ++count) {
    const int leaves = random.between(0, 20);
    model.sailings[random.below(5)].push_back(
        {random.below(6), leaves, leaves + random.between(1, 5), random.between(1, 9)});
  }
  return model;
}

void list_fares(const island_hopping& model, const island_hopping::state& from, std::vector<int>& fares) {
  if (model.is_target(from)) return fares.push_back(from.cost);
  model.expand(from, [&](const island_hopping::state& next) { list_fares(model, next, fares); });
}

TEST_CASE("an implicit search finds the cheapest paths that enumeration does") {
  random_source random{7};
  implicit_path_search<island_hopping> search;
  std::vector<island_hopping::state> path;
  for (int trial = 0; trial < 300; ++trial) {
    const island_hopping model = random_islands(random);
    std::vector<int> fares;
    list_fares(model, {}, fares);
    std::ranges::sort(fares);
    const std::size_t count = 1 + random.below(6);
    REQUIRE(search.run(model, {}, {.count = count}) == std::min(count, fares.size()));
    CHECK(search.exact());
    for (std::size_t number = 0; number < search.size(); ++number) {
      search.states(number, path);
      CHECK(path.front().cost == 0);
      CHECK(path.back().cost == fares[number]);
      CHECK(std::ranges::is_sorted(path, {}, &island_hopping::state::time));
    }
    if (!fares.empty()) CHECK(search.run(model, {}, {.cost_limit = static_cast<double>(fares.front())}) == 0);
  }
}

TEST_CASE("an implicit search says when a cap or a limit has cut it short") {
  const island_hopping model{{{{1, 0, 9, 1}, {1, 0, 2, 2}}, {{2, 3, 4, 1}}, {}}};
  implicit_path_search<island_hopping> search;
  CHECK(search.run(model) == 1);
  for (const labeling_options& options : {labeling_options{.labels_per_vertex = 1}, {.label_limit = 2}}) {
    CHECK(search.run(model, {}, options) == 0);
    CHECK_FALSE(search.exact());
  }
}

TEST_CASE("a model may choose between equally cheap paths") {
  const latest_first model{{{{{1, 0, 2, 5}, {1, 0, 7, 5}, {1, 0, 4, 5}}, {}}}};
  implicit_path_search<latest_first> search;
  REQUIRE(search.run(model) == 1);
  CHECK(search.state(0).time == 7);
}

}  // namespace implicit_search_test
