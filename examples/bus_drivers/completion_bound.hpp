// Dynamic programming on a relaxed shift, which bounds what the rest of a real one can gain.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "network.hpp"
#include "shift.hpp"

namespace bus_drivers {

/// The shifts that sign on within one band of so many minutes are priced together.
inline constexpr int band_width = 25;

/// The relaxed shift needs no breaks, and its rests may go unpaid up to its very end. Its state is where it is, whether
/// it has had a split, and its credit: the minutes since the band began that are not work, splits aside.
class completion_bound {
 public:
  /// For the band that begins at `opening`, backward over the legs that its shifts can reach. With `proved`, each
  /// rest is rounded up, as a bound needs; else to the nearest, which ranks the labels better.
  void update(std::span<const network_leg> legs, std::span<const double> duals, int opening, bool proved) {
    opening_ = opening;
    head_start_ = proved ? 0 : tick - 1;
    const int closing = opening + band_width + longest_span;
    first_ = index_from(legs, opening);
    last_ = index_from(legs, closing);
    values_.resize(last_ - first_);
    for (std::uint32_t at = last_; at-- > first_;) {
      const network_leg& here = legs[at];
      values_[at - first_].ticks = ticks_to(here.start);
      after_leg(legs, at, here.end + here.sign_off < closing);
      before_leg(legs, at, static_cast<float>(duals[here.row]));
    }
  }

  [[nodiscard]] std::uint32_t first() const { return first_; }
  [[nodiscard]] std::uint32_t last() const { return last_; }

  /// The least cost of a shift that goes on from `now` after `rest` minutes that may be unpaid, at a leg's end.
  [[nodiscard]] double after(const shift& now, std::uint32_t at, int rest, int split) const {
    return look_up(values_[at - first_].driving[now.split_time + split > 0 ? 1 : 0], now, rest, split);
  }
  /// The same if it rests on at that leg's place, for this leg or a later one.
  [[nodiscard]] double resting(const shift& now, std::uint32_t at, int rest) const {
    return look_up(values_[at - first_].resting[now.split_time > 0 ? 1 : 0], now, rest, 0);
  }
  /// The same if it is off duty there.
  [[nodiscard]] double off_duty(const shift& now, std::uint32_t at, int split) const {
    return look_up(values_[at - first_].off_duty, now, 0, split);
  }

 private:
  static constexpr int tick = 5;
  static constexpr int lanes = (band_width + most_unpaid) / tick + 1;
  static constexpr float never = 1e30F;
  static constexpr double rounding_error = 0.02;  ///< of single precision

  /// By credit in ticks, rounded up. The second half repeats the last value, so that any shift reads plain memory.
  using by_credit = std::array<float, 2 * lanes>;
  using least_values = std::array<float, lanes>;

  struct leg_values {
    std::array<by_credit, 2> driving;  ///< from its end on, without and with a split behind
    std::array<by_credit, 2> resting;  ///< from its start on, as are the rest
    by_credit off_duty;
    int ticks = 0;
    float dual = 0;
  };

  [[nodiscard]] static std::uint32_t index_from(std::span<const network_leg> legs, int time) {
    return static_cast<std::uint32_t>(std::ranges::lower_bound(legs, time, {}, &leg::start) - legs.begin());
  }

  /// Rests are counted on the clock's own grid, so that waiting on loses nothing to rounding.
  [[nodiscard]] int ticks_to(int time, int up = tick - 1) const {
    return (std::max(time - opening_ - unpaid_margin, 0) + up) / tick;
  }

  [[nodiscard]] double look_up(const by_credit& values, const shift& now, int rest, int split) const {
    const int credit = now.on - opening_ + std::min(now.unpaid.at_most() + rest, most_unpaid);
    const float to_go = values[static_cast<std::size_t>((credit + tick - 1) / tick)];
    return now.cost + opening_ - 2 * (now.split_time + split) + to_go - rounding_error;
  }

  static void lower(least_values& least, const by_credit& there, float cost, int ticks = 0) {
    const float* const shifted = there.data() + std::min(ticks, lanes);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const float offer = cost + shifted[lane];
      least[lane] = offer < least[lane] ? offer : least[lane];
    }
  }

  static void store(const least_values& least, by_credit& into) {
    std::ranges::fill(std::ranges::copy(least, into.begin()).out, into.end(), least.back());
  }

  [[nodiscard]] static least_values none() {
    least_values least;
    least.fill(never);
    return least;
  }

  /// Whether a relaxed shift, without or with a split, can be at work at this time.
  [[nodiscard]] bool reaches(std::size_t split, int time) const {
    return split == 0 ? time <= opening_ + band_width + most_work + most_unpaid : time > opening_ + shortest_split;
  }

  void after_leg(std::span<const network_leg> legs, std::uint32_t at, bool may_end) {
    const network_leg& here = legs[at];
    least_values by_split = none();
    for (const auto& [next, link] : here.direct) {
      if (next >= last_ || !link.is_split()) continue;
      const leg_values& there = values_[next - first_];
      lower(by_split, there.driving[1], static_cast<float>(link.cost - 2 * link.free) - there.dual);
    }
    for (const transfer& way : here.transfers) {
      if (way.after_split >= last_) continue;
      const int free = legs[way.after_split].start - here.end - way.ride;
      lower(by_split, values_[way.after_split - first_].off_duty, static_cast<float>(way.ride - 2 * free));
    }
    for (std::size_t split = 0; split < 2; ++split) {
      least_values least = by_split;
      if (reaches(split, here.end)) {
        if (may_end) sign_off(least, here.end + here.sign_off, split);
        go_on(least, here, split);
      }
      store(least, values_[at - first_].driving[split]);
    }
  }

  /// After a split the work so far is not known, so its pay is taken as linear.
  void sign_off(least_values& least, int off, std::size_t split) const {
    for (int lane = 0; lane < lanes; ++lane) {
      const int work = off - opening_ - lane * tick;
      const int paid = split == 0 ? std::max(work, least_paid) : work;
      const float cost = split == 0 && work > most_work ? never : static_cast<float>(off - opening_ + 2 * paid);
      least[static_cast<std::size_t>(lane)] = std::min(least[static_cast<std::size_t>(lane)], cost);
    }
  }

  void go_on(least_values& least, const network_leg& here, std::size_t split) const {
    for (const auto& [next, link] : here.direct) {
      if (next >= last_ || link.is_split()) continue;
      const leg_values& there = values_[next - first_];
      const int ticks = link.is_rest() ? ticks_to(here.end + link.free) - ticks_to(here.end, head_start_) : 0;
      lower(least, there.driving[split], static_cast<float>(link.cost) - there.dual, ticks);
    }
    for (const transfer& way : here.transfers) {
      if (way.after_rest >= last_ || way.after_rest == way.after_split) continue;
      const leg_values& there = values_[way.after_rest - first_];
      lower(least, there.resting[split], static_cast<float>(way.ride),
            there.ticks - ticks_to(here.end + way.ride, head_start_));
    }
  }

  void before_leg(std::span<const network_leg> legs, std::uint32_t at, float dual) {
    leg_values& here = values_[at - first_];
    const std::uint32_t later = legs[at].later;
    const leg_values* const next = later < last_ ? &values_[later - first_] : nullptr;
    here.dual = dual;
    for (std::size_t split = 0; split < 2; ++split) {
      least_values least = none();
      lower(least, here.driving[split], change_cost - dual);
      if (next) lower(least, next->resting[split], 0, next->ticks - here.ticks);
      store(least, here.resting[split]);
    }
    least_values least = none();
    lower(least, here.driving[1], change_cost + split_cost - dual);
    if (next) lower(least, next->off_duty, static_cast<float>(2 * (legs[at].start - legs[later].start)));
    store(least, here.off_duty);
  }

  int opening_ = 0;
  int head_start_ = 0;
  std::uint32_t first_ = 0;
  std::uint32_t last_ = 0;
  std::vector<leg_values> values_;
};

}  // namespace bus_drivers
