#include "railopt/labeling/implicit_search.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "railopt/core/random.hpp"
#include "railopt/labeling/implicit_sweep.hpp"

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

// Items are taken in order, and each pair in a row has a price, which may be negative.
struct chain_of_items {
  struct state {
    int cost = 0;
    int weight = 0;
  };
  static constexpr std::size_t size = 10;
  std::array<std::array<int, size>, size> prices{};
  std::array<int, size> weights{};

  [[nodiscard]] static std::size_t vertex_count() { return size; }
  template <successor_offer Offer>
  void successors(const state& from, std::size_t tail, Offer&& offer) const {
    for (std::size_t head = tail + 1; head < size; ++head) {
      offer(head, from.cost + prices[tail][head] - 5 * static_cast<int>(size - 1 - head));
    }
  }
  [[nodiscard]] std::optional<state> extend(const state& from, std::size_t tail, std::size_t head) const {
    const state longer{from.cost + prices[tail][head], from.weight + weights[head]};
    return longer.weight <= 12 ? std::optional{longer} : std::nullopt;
  }
  [[nodiscard]] static std::array<int, 1> usage(const state& at) { return {at.weight}; }

  void list_costs(const state& from, std::size_t tail, std::vector<int>& costs) const {
    if (tail + 1 == size) costs.push_back(from.cost);
    for (std::size_t head = tail + 1; head < size; ++head) {
      if (const auto longer = extend(from, tail, head)) list_costs(*longer, head, costs);
    }
  }
};

TEST_CASE("an implicit sweep finds the cheapest paths that enumeration does, or says that its beam may not have") {
  random_source random{7};
  implicit_sweep<chain_of_items> sweep;
  std::vector<std::size_t> path;
  int missed = 0;
  for (int trial = 0; trial < 200; ++trial) {
    chain_of_items model;
    for (auto& row : model.prices) std::ranges::generate(row, [&] { return random.between(-5, 5); });
    std::ranges::generate(model.weights, [&] { return random.between(1, 6); });
    std::vector<int> costs;
    model.list_costs({}, 0, costs);
    std::ranges::sort(costs);
    const std::size_t count = 1 + random.below(4);
    REQUIRE(sweep.run(model, {.count = count}) == count);
    CHECK(sweep.exact());
    for (std::size_t number = 0; number < count; ++number) {
      sweep.vertices(number, path);
      path.push_back(chain_of_items::size - 1);
      int cost = 0;
      for (std::size_t tail = 0; const std::size_t head : path) cost += model.prices[std::exchange(tail, head)][head];
      CHECK(cost == costs[number]);
      CHECK(sweep.state(number).cost == cost);
    }
    CHECK(sweep.run(model, {.cost_limit = static_cast<double>(costs.front())}) == 0);
    REQUIRE(sweep.run(model, {.labels_per_vertex = 1}) == 1);
    if (sweep.state(0).cost == costs.front()) continue;
    ++missed;
    CHECK_FALSE(sweep.exact());
  }
  CHECK(missed > 0);
}

}  // namespace implicit_search_test
