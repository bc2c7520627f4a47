#include <doctest/doctest.h>

#include <algorithm>
#include <array>

#include "train/cases.hpp"

// Three trains, on a grid of minutes. The exhaustive side tries every time and track, by rules written out afresh.
namespace railopt::train::cases {
namespace {

struct tiny_path {
  std::array<int, 4> times{};  ///< leaves, reaches B, leaves B, arrives
  bool down = true;
  int track = 0;  ///< at B
  double cost = 0;
};

bool compatible(const tiny_path& x, const tiny_path& y, bool single) {
  const auto& [s, t] = std::tie(x.times, y.times);
  if (x.track == y.track && s[2] + 1 > t[1] && t[2] + 1 > s[1]) return false;
  for (const std::size_t i : {0U, 2U}) {
    const bool apart = x.down == y.down ? (s[i] + 2 <= t[i] && s[i + 1] + 2 <= t[i + 1]) ||
                                              (t[i] + 2 <= s[i] && t[i + 1] + 2 <= s[i + 1])
                                        : !single || s[i + 1] + 1 <= t[2 - i] || t[3 - i] + 1 <= s[i];
    if (!apart) return false;
  }
  return true;
}

double tiny_cost(const std::array<int, 4>& late, const std::vector<claim>& claims) {
  double cost = 0;
  for (const claim& rule : claims) {
    const auto over = [&](int minutes) { return std::chrono::minutes{minutes} > rule.limit ? rule.weight : 0.0; };
    if (rule.kind == claim_kind::arrival) cost += over(late[1]) + over(late[3]);
    if (rule.kind == claim_kind::departure) cost += over(late[0]) + over(late[2]);
    if (rule.kind == claim_kind::dwell) cost += over(late[2] - late[1]);
    if (rule.kind == claim_kind::run) cost += over(late[1] - late[0]) + over(late[3] - late[2]);
  }
  return cost;
}

std::vector<tiny_path> all_paths(const tiny_path& planned, int delay, const std::vector<claim>& claims) {
  constexpr int latest = 13;
  std::vector<tiny_path> paths;
  for (std::array<int, 4> late{delay}; late[0] <= latest; ++late[0]) {
    for (late[1] = late[0]; late[1] <= latest; ++late[1]) {
      for (late[2] = late[1]; late[2] <= latest; ++late[2]) {
        for (late[3] = late[2]; late[3] <= latest; ++late[3]) {
          tiny_path path{.down = planned.down, .cost = tiny_cost(late, claims)};
          std::ranges::transform(planned.times, late, path.times.begin(), std::plus{});
          for (; path.track < 2; ++path.track) paths.push_back(path);
        }
      }
    }
  }
  std::ranges::stable_sort(paths, {}, &tiny_path::cost);
  return paths;
}

double least_cost(const std::array<std::vector<tiny_path>, 3>& paths, bool single, double ceiling) {
  for (const tiny_path& x : paths[0]) {
    for (const tiny_path& y : paths[1]) {
      if (x.cost + y.cost + paths[2][0].cost >= ceiling) break;
      if (!compatible(x, y, single)) continue;
      for (const tiny_path& z : paths[2]) {
        if (x.cost + y.cost + z.cost >= ceiling) break;
        if (compatible(x, z, single) && compatible(y, z, single)) ceiling = x.cost + y.cost + z.cost;
      }
    }
  }
  return ceiling;
}

}  // namespace

TEST_CASE("on tiny cases the search finds what exhaustive search finds") {
  int improved = 0;
  for (std::uint64_t seed = 1; seed <= 24; ++seed) {
    CAPTURE(seed);
    random_source random{seed};
    const bool single = seed % 2 == 0;
    reschedule_problem problem = three_stations();
    problem.rules = {.unit = seconds{60}, .dwell = seconds{60}};
    problem.stations[b].tracks = {{"0"}, {"1"}};
    problem.sections = {{a, b, {}, single}, {b, c, {}, single}};
    for (const claim_kind kind :
         {claim_kind::arrival, claim_kind::arrival, claim_kind::departure, claim_kind::dwell, claim_kind::run}) {
      problem.claims.push_back(
          {.kind = kind, .limit = std::chrono::minutes{random.between(0, 4)}, .weight = 1.0 * random.between(1, 4)});
    }
    std::vector<tiny_path> plan;
    std::array<std::vector<tiny_path>, 3> paths;
    for (int start = 0; plan.size() < 3; ++start) {
      const int run = random.between(2, 4);
      const tiny_path path{{start, start + run, start + run + 1, start + 2 * run + 1},
                           !single || random.chance(0.5),
                           random.between(0, 1)};
      if (!std::ranges::all_of(plan, [&](const tiny_path& other) { return compatible(path, other, single); })) continue;
      const auto [leaves, reaches, goes_on, arrives] = path.times;
      const std::string name = std::to_string(plan.size());
      const station_id origin = path.down ? a : c;
      const train_id number = problem.plan.trains.add(
          {.name = name,
           .calls = {stop(origin, leaves, leaves, name), stop(b, reaches, goes_on, std::to_string(path.track)),
                     stop(path.down ? c : a, arrives, arrives, name)},
           .stock = name});
      const int delay = plan.empty() ? random.between(2, 5) : 0;
      problem.incidents.push_back({number, origin, event_kind::departure, std::chrono::minutes{delay}});
      paths[plan.size()] = all_paths(path, delay, problem.claims);
      plan.push_back(path);
    }
    const reschedule_result result = solve(problem);
    const double least = least_cost(paths, single, result.revised.objective + 1);
    CHECK(result.faults.empty());
    CHECK(result.revised.objective == least);
    CHECK(result.bound <= least);
    improved += least < result.forecast.objective ? 1 : 0;
  }
  CHECK(improved >= 12);
}

}  // namespace railopt::train::cases
