#include "railopt/reuse/reuse.hpp"

#include <doctest/doctest.h>

#include <array>
#include <optional>
#include <vector>

namespace reuse_tests {

using namespace railopt;

/// Wants a multiple of ten. A rule is a shelf of numbers; a negative one cannot be adapted, and a repair adds one.
struct round_number {
  using rule = int;
  using match = int;
  using solution = int;

  std::vector<std::vector<int>> shelves;
  std::vector<int> adapted;

  [[nodiscard]] const std::vector<int>& retrieve(rule shelf) const { return shelves[shelf]; }
  std::optional<int> adapt(match number) {
    adapted.push_back(number);
    return number < 0 ? std::nullopt : std::optional{number};
  }
  static bool check(solution number) { return number % 10 == 0; }
  static bool repair(solution& number, unsigned /*attempt*/) { return ++number != 100; }
};

TEST_CASE("rules are tried in the order given") {
  round_number domain{{{10}, {20}}};
  CHECK(reuse_cases(domain, std::array{0, 1})->solution == 10);
  CHECK(reuse_cases(domain, std::array{1, 0})->solution == 20);
}

TEST_CASE("a case is repaired as often as allowed, and then the next is tried") {
  round_number domain{{{17}, {28}}};
  const auto found = reuse_cases(domain, std::array{0, 1}, {.repairs = 2});
  REQUIRE(found);
  CHECK(found->solution == 30);
  CHECK(found->rule == 1);
  CHECK(found->match == 28);
  CHECK(found->repairs == 2);
  CHECK_FALSE(reuse_cases(domain, std::array{0, 1}, {.repairs = 1}));
}

TEST_CASE("a repair that gives up ends its case") {
  round_number domain{{{99}}};
  CHECK_FALSE(reuse_cases(domain, std::array{0}));
}

TEST_CASE("a case that was tried already, or cannot be adapted, does not count against a rule") {
  round_number domain{{{1, 2, 10}, {1, -5, 3, 20}}};
  CHECK(reuse_cases(domain, std::array{0, 1}, {.cases_per_rule = 2, .repairs = 0})->solution == 20);
  CHECK(domain.adapted == std::vector{1, 2, -5, 3, 20});
}

TEST_CASE("a stopped loop tries nothing more") {
  round_number domain{{{10}}};
  std::stop_source source;
  source.request_stop();
  CHECK_FALSE(reuse_cases(domain, std::array{0}, {.stop = source.get_token()}));
}

}  // namespace reuse_tests
