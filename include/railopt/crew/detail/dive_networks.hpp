#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <unordered_map>
#include <utility>
#include <vector>

#include "railopt/core/random.hpp"
#include "railopt/crew/detail/network_narrower.hpp"

namespace railopt::crew::detail {

/// The arcs that a step of a dive prices on, by `cost_index`: work on the trips that still want a crew, and about so
/// many `rides`, at random. Late in a dive the rides would be most of the network, and few are ever taken.
template <std::predicate<trip_id> Wanted>
[[nodiscard]] std::vector<bool> arcs_for_dive(const duty_network& whole, std::size_t trips, Wanted wanted, double rides,
                                              random_source random) {
  std::vector<bool> open(cost_index::count(trips), true);
  const double share = rides / std::max(static_cast<double>(whole.trips.size()), rides);
  for (const trip_id piece : whole.trips) {
    open[cost_index::work(piece)] = wanted(piece);
    open[cost_index::ride(piece)] = random.chance(share);
  }
  return open;
}

/// What a pricer has made for the present step of a dive, which lasts several rounds. The memory is used again.
template <std::default_initializable Network>
class dive_networks {
 public:
  /// Calls `make` unless it has done so for this key, since the `stamp` last changed.
  template <std::invocable<network_narrower&, Network&> Make>
  [[nodiscard]] const Network& at(std::size_t key, std::uint64_t stamp, Make make) {
    if (std::exchange(stamp_, stamp) != stamp) places_.clear();
    if (const auto known = places_.find(key); known != places_.end()) return networks_[known->second];
    const std::size_t place = places_.size();
    if (place == networks_.size()) networks_.emplace_back();
    make(narrower_, networks_[place]);
    places_.emplace(key, place);
    return networks_[place];
  }

 private:
  network_narrower narrower_;
  std::uint64_t stamp_ = 0;
  std::unordered_map<std::size_t, std::size_t> places_;
  std::deque<Network> networks_;
};

}  // namespace railopt::crew::detail
