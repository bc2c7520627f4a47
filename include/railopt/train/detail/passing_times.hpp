#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

#include "railopt/train/detail/line.hpp"

namespace railopt::train::detail {

/// Adds the stations that trains pass between their calls. Each stretch gets, by dynamic programming, the times
/// nearest to an even speed at which it meets no train timed so far between stations. Short stretches go first, as
/// they have the least freedom.
class passing_times {
 public:
  explicit passing_times(reschedule_problem& problem)
      : problem_{problem}, line_{problem}, neighbours_(problem.stations.size()) {
    id_vector<station_id, int> branches(problem.stations.size());
    for (const section& listed : problem.sections) {
      join(listed.from, listed.to);
      if (listed.from.index() + 1 < listed.to.index()) branches[listed.to] = 1;
    }
    for (std::size_t at = 1; at < problem.stations.size(); ++at) {
      if (branches[station_id{at}] == 0) join(station_id{at - 1}, station_id{at});
    }
  }

  /// Returns how many calls were added.
  std::size_t add() && {
    std::vector<stretch> open;
    for (const train_id number : problem_.plan.trains.ids()) {
      const std::vector<rail::call>& calls = problem_.plan.trains[number].calls;
      for (std::size_t at = 1; at < calls.size(); ++at) {
        stretch next{
            number, route(calls[at - 1].station, calls[at].station), {calls[at - 1].departure, calls[at].arrival}};
        if (next.stations.size() > 2) {
          open.push_back(std::move(next));
        } else {
          runs_[{calls[at - 1].station, calls[at].station}].push_back(next.times);
        }
      }
    }
    measure_sections();
    std::ranges::stable_sort(open, {}, [](const stretch& each) { return each.stations.size(); });
    std::size_t added = 0;
    for (const stretch& each : open) {
      fill(each);
      added += each.stations.size() - 2;
    }
    return added;
  }

 private:
  using ends = std::pair<station_id, station_id>;
  struct run {
    seconds start;
    seconds end;
  };
  struct stretch {
    train_id train;
    std::vector<station_id> stations;
    run times;
  };
  struct option {
    seconds time;
    double cost = std::numeric_limits<double>::infinity();
    std::size_t before = 0;
  };
  struct traffic {
    std::vector<run> same_way;
    std::vector<run> oncoming;  ///< on single track only
  };

  void join(station_id a, station_id b) {
    neighbours_[a].push_back(b);
    neighbours_[b].push_back(a);
  }

  /// Over the fewest sections. Stations with no way between them are taken as joined.
  const std::vector<station_id>& route(station_id from, station_id to) {
    std::vector<station_id>& path = routes_[{from, to}];
    if (!path.empty()) return path;
    id_vector<station_id, station_id> towards(neighbours_.size());
    std::vector<station_id> reached{towards[to] = to};
    for (std::size_t next = 0; next < reached.size() && !towards[from].valid(); ++next) {
      for (const station_id other : neighbours_[reached[next]]) {
        if (towards[other].valid()) continue;
        towards[other] = reached[next];
        reached.push_back(other);
      }
    }
    for (path = {from}; path.back() != to;) path.push_back(towards[from].valid() ? towards[path.back()] : to);
    return path;
  }

  void measure_sections() {
    for (const auto& [place, runs] : runs_) {
      double total = 0;
      for (const run& each : runs) total += (each.end - each.start).count();
      mean_run_[std::minmax(place.first, place.second)] = std::max(total / static_cast<double>(runs.size()), 1.0);
    }
  }

  /// How the time of a stretch is shared out: by distance, else by the stopping trains' times, else equally.
  [[nodiscard]] std::vector<double> ideal_runs(const stretch& open) const {
    const auto has_km = [&](station_id place) { return problem_.stations[place].km.has_value(); };
    const bool by_km = std::ranges::all_of(open.stations, has_km);
    std::vector<double> shares;
    for (std::size_t at = 1; at < open.stations.size(); ++at) {
      const auto [a, b] = std::minmax(open.stations[at - 1], open.stations[at]);
      const auto known = mean_run_.find({a, b});
      shares.push_back(by_km ? std::max(std::abs(*problem_.stations[a].km - *problem_.stations[b].km), 0.01)
                       : known != mean_run_.end() ? known->second
                                                  : 150.0);
    }
    const double scale =
        (open.times.end - open.times.start).count() / std::accumulate(shares.begin(), shares.end(), 0.0);
    for (double& share : shares) share *= scale;
    return shares;
  }

  [[nodiscard]] traffic traffic_near(station_id from, station_id to, run window) {
    const auto near = [&](ends place) {
      std::vector<run> found;
      for (const run& other : runs_[place]) {
        const seconds reach = problem_.rules.headway;
        if (other.end + reach >= window.start && other.start - reach <= window.end) found.push_back(other);
      }
      return found;
    };
    return {near({from, to}), line_.between(from, to).single ? near({to, from}) : std::vector<run>{}};
  }

  [[nodiscard]] double price(run own, double ideal, const traffic& others) const {
    constexpr double conflict = 1e9;
    const double length = (own.end - own.start).count();
    if (length < 0) return std::numeric_limits<double>::infinity();
    // Running faster than the even speed is less believable than running slower.
    double cost = (length - ideal) * (length - ideal) / std::max(std::min(length, ideal), 1.0);
    for (const run& other : others.same_way) {
      const seconds at_start = own.start - other.start;
      const seconds at_end = own.end - other.end;
      if (std::min(at_start, at_end) < seconds{} && std::max(at_start, at_end) > seconds{}) cost += conflict;
      if (at_start == seconds{} && at_end == seconds{}) cost += conflict / 1000;
      cost += 0.2 * std::max(problem_.rules.headway - std::chrono::abs(at_end), seconds{}).count();
    }
    for (const run& other : others.oncoming) cost += own.start < other.end && other.start < own.end ? conflict : 0;
    return cost;
  }

  [[nodiscard]] std::vector<option> options_near(double ideal, const traffic& in, const traffic& out) const {
    const seconds unit = problem_.rules.unit;
    const seconds step = unit * std::max(1, 15 / unit.count());
    std::vector<option> found;
    for (const int steps : {0, -1, 1, -2, 2, -4, 4, -6, 6, -8, 8, -12, 12, -16, 16, -24, 24}) {
      found.push_back({unit * static_cast<int>(std::lround(ideal / unit.count())) + step * steps});
    }
    for (const auto* runs : {&in.same_way, &out.oncoming}) {
      for (const run& other : *runs) found.push_back({other.end});
    }
    for (const auto* runs : {&out.same_way, &in.oncoming}) {
      for (const run& other : *runs) found.push_back({other.start});
    }
    return found;
  }

  void fill(const stretch& open) {
    const std::vector<double> ideal = ideal_runs(open);
    std::vector<traffic> others;
    others.reserve(ideal.size());
    for (std::size_t at = 0; at < ideal.size(); ++at) {
      others.push_back(traffic_near(open.stations[at], open.stations[at + 1], open.times));
    }
    std::vector<std::vector<option>> stages{{{open.times.start, 0.0}}};
    double clock = open.times.start.count();
    for (std::size_t at = 0; at < ideal.size(); ++at) {
      clock += ideal[at];
      std::vector<option> stage{{open.times.end}};
      if (at + 1 < ideal.size())
        std::ranges::copy(options_near(clock, others[at], others[at + 1]), std::back_inserter(stage));
      for (option& next : stage) {
        for (std::size_t before = 0; before < stages[at].size(); ++before) {
          const option& last = stages[at][before];
          const double cost = last.cost + price({last.time, next.time}, ideal[at], others[at]);
          if (cost < next.cost) next = {next.time, cost, before};
        }
      }
      stages.push_back(std::move(stage));
    }
    rail::train& train = problem_.plan.trains[open.train];
    const auto position = static_cast<std::ptrdiff_t>(call_at(train, open.stations.back()));
    option chosen = stages.back().front();
    for (std::size_t at = ideal.size(); at-- > 0; chosen = stages[at][chosen.before]) {
      const seconds time = stages[at][chosen.before].time;
      runs_[{open.stations[at], open.stations[at + 1]}].push_back({time, chosen.time});
      if (at > 0) train.calls.insert(train.calls.begin() + position, {open.stations[at], time, time, "", false});
    }
  }

  reschedule_problem& problem_;
  line line_;
  id_vector<station_id, std::vector<station_id>> neighbours_;
  std::map<ends, std::vector<station_id>> routes_;
  std::map<ends, std::vector<run>> runs_;
  std::map<ends, double> mean_run_;
};

}  // namespace railopt::train::detail
