#include <doctest/doctest.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "../../examples/bus_drivers/pricer.hpp"
#include "railopt/core/random.hpp"

namespace bus_drivers_tests {

using namespace bus_drivers;

namespace {

instance random_instance(railopt::random_source& random) {
  std::vector<leg> legs;
  for (int vehicle = 0; vehicle < 2; ++vehicle) {
    for (int now = random.between(0, 100); now < 900; now += random.between(0, 45)) {
      const int end = now + random.between(30, 110);
      legs.push_back({static_cast<std::uint32_t>(legs.size()), vehicle, now, end, random.below(2), random.below(2),
                      random.between(0, 15), random.between(0, 10)});
      now = end;
    }
  }
  std::ranges::stable_sort(legs, {}, &leg::start);
  return {legs, {{random.between(0, 20), 12}, {12, 5}}};
}

/// The least reduced cost of all shifts that go on from this one, with no dominance and no bound.
double least_after(const instance& given, const std::vector<double>& duals, std::uint32_t at,
                   std::optional<shift> now) {
  if (!now) return 0;
  now->cost -= duals[at];
  double least = now->finished(given.legs[at]).value_or(shift{}).cost;
  for (std::uint32_t next = at + 1; next < given.legs.size(); ++next) {
    const connection link = given.between(given.legs[at], given.legs[next]);
    least = std::min(least, least_after(given, duals, next, now->followed_by(link, given.legs[next])));
  }
  return least;
}

}  // namespace

TEST_CASE("exact pricing of bus drivers' shifts agrees with enumeration") {
  int with_gain = 0;
  for (std::uint64_t seed = 1; seed <= 100; ++seed) {
    CAPTURE(seed);
    railopt::random_source random{seed};
    const instance given = random_instance(random);
    std::vector<double> duals;
    for (const leg& each : given.legs) {
      duals.push_back(random.chance(0.05) ? -railopt::unbounded : (each.end - each.start) * (2 + 3 * random.uniform()));
    }
    double least = 0;
    for (std::uint32_t at = 0; at < duals.size(); ++at) {
      least = std::min(least, least_after(given, duals, at, shift::begun_with(given.legs[at])));
    }
    shift_pricer pricer{given};
    double priced = 0;
    for (std::size_t part = 0; part < pricer.parts(); ++part) {
      const auto found = pricer.price({.duals = duals, .part = part});
      priced = std::min(priced, found.least_reduced_cost.value());
      for (const auto& item : found.columns) CHECK(item.reduced_cost(duals) < 0);
    }
    CHECK(priced == doctest::Approx(least));
    with_gain += least < 0 ? 1 : 0;
  }
  CHECK(with_gain > 50);
}

}  // namespace bus_drivers_tests
