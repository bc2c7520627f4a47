#include <doctest/doctest.h>

#include <algorithm>
#include <set>
#include <stdexcept>
#include <vector>

#include "railopt/core/id.hpp"
#include "railopt/core/random.hpp"
#include "railopt/core/search.hpp"
#include "railopt/core/thread_pool.hpp"

using namespace railopt;

TEST_CASE("an id vector hands out ids in order") {
  using fruit_id = id<struct fruit_tag>;
  id_vector<fruit_id, int> weights;
  const fruit_id first = weights.add(5);
  const fruit_id second = weights.add(7);
  CHECK(weights[second] == 7);
  CHECK(std::ranges::equal(weights.ids(), std::vector{first, second}));
  CHECK_FALSE(fruit_id{}.valid());
  CHECK_FALSE(weights.contains(fruit_id{}));
}

TEST_CASE("a seed fixes the draws, and they reach both ends of a range") {
  random_source one{7};
  random_source other{7};
  std::set<int> seen;
  for (int draw = 0; draw < 200; ++draw) {
    const int value = one.between(-2, 2);
    CHECK(value == other.between(-2, 2));
    seen.insert(value);
  }
  CHECK(seen == std::set{-2, -1, 0, 1, 2});
}

TEST_CASE("a budget ends with its work, or on request") {
  std::stop_source stop;
  search_budget budget{{.work_limit = 10, .stop = stop.get_token()}};
  budget.spend(4);
  CHECK(budget.share_used() == doctest::Approx(0.4));
  CHECK(budget.portion(0.5).work_limit == 3);
  CHECK_FALSE(budget.exhausted());
  SUBCASE("work") { budget.spend(6); }
  SUBCASE("request") { stop.request_stop(); }
  CHECK(budget.exhausted());
}

TEST_CASE("a pool runs each task once, and goes on after one throws") {
  thread_pool pool{3};
  const auto fail = [](std::size_t number, unsigned) {
    if (number == 5) throw std::runtime_error{"five"};
  };
  CHECK_THROWS_WITH(pool.for_each(20, fail), "five");
  std::vector<int> runs(1000);
  for (int round = 0; round < 20; ++round)
    pool.for_each(runs.size(), [&](std::size_t number, unsigned) { ++runs[number]; });
  CHECK(std::ranges::count(runs, 20) == 1000);
}
