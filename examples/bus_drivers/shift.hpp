// The agreement's rules, as the state of a shift that grows a leg at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "instance.hpp"

namespace bus_drivers {

/// The rests that may go unpaid. How much of them does depends on when the shift ends. Times count from the sign-on.
class unpaid_rests {
 public:
  void add(int from, int to) {
    if (const int middle = std::max(from, central_margin); to - middle >= 30) {
      central_from_ = std::min(central_from_, static_cast<std::int16_t>(middle + 30 + central_margin));
    }
    from = std::max(from, unpaid_margin);
    if (to - from < shortest_rest || total_ >= most_unpaid) return;
    rests_[count_++] = {static_cast<std::int16_t>(from), static_cast<std::int16_t>(to)};
    total_ = static_cast<std::int16_t>(std::min(total_ + to - from, most_unpaid));
  }

  /// If the shift goes on for long.
  [[nodiscard]] int at_most() const { return total_; }

  [[nodiscard]] int in_shift_of(int span) const {
    int sum = 0;
    for (const rest& each : rests()) sum += each.unpaid_in(span);
    return std::min(sum, span >= central_from_ ? most_unpaid : 60);
  }

  /// Whether, with `slack` minutes more, it gives as much as another at every end from `span` on. The other's shift
  /// began `lead` minutes sooner.
  [[nodiscard]] bool as_good_as(const unpaid_rests& other, int span, int lead, int slack) const {
    if (central_from_ + lead > std::max<int>(other.central_from_, span + lead) && other.central_from_ != never) {
      return false;
    }
    int surplus = slack;
    const auto shifted = [](const rest& each, int by) {
      return rest{static_cast<std::int16_t>(each.from + by), static_cast<std::int16_t>(each.to + by)};
    };
    for (const rest& each : rests()) {
      if (std::ranges::count(other.rests(), shifted(each, lead)) == 0) surplus += each.unpaid_in(span);
    }
    for (const rest& each : other.rests()) {
      if (std::ranges::count(rests(), shifted(each, -lead)) == 0) surplus -= each.to - each.from;
    }
    return surplus >= 0 || in_shift_of(span) == most_unpaid;
  }

 private:
  static constexpr int central_margin = 180;
  static constexpr std::int16_t never = 2 * longest_span;

  struct rest {
    std::int16_t from = 0;
    std::int16_t to = 0;

    [[nodiscard]] int unpaid_in(int span) const {
      const int length = std::min<int>(to, span - unpaid_margin) - from;
      return length >= shortest_rest ? length : 0;
    }
    friend bool operator==(const rest&, const rest&) = default;
  };

  [[nodiscard]] std::span<const rest> rests() const { return std::span{rests_}.first(count_); }

  std::array<rest, most_unpaid / shortest_rest> rests_{};  ///< later ones could only pass the cap
  std::uint16_t count_ = 0;
  std::int16_t total_ = 0;
  std::int16_t central_from_ = never;  ///< the least span at which a rest is central, and raises the cap
};

struct shift {
  double cost = 0;  ///< less the sign-on time; the sign-off time and the pay for work are added when it is finished
  int on = 0;
  int now = 0;
  int split_time = 0;
  int driving = 0;
  int stint = 0;
  int rested_for = 0;  ///< counted up to the 45 that a rule asks for
  std::uint8_t splits = 0;
  std::uint8_t gaps_of_15 = 0;
  std::uint8_t gaps_of_20 = 0;
  bool long_rest = false;
  bool early_rest = false;
  unpaid_rests unpaid;

  [[nodiscard]] int least_work() const { return now - on - split_time - unpaid.at_most(); }

  [[nodiscard]] static std::optional<shift> begun_with(const leg& first) {
    shift begun{.on = first.start - first.sign_on};
    begun.cost = -begun.on;
    return begun.drive(first) ? std::optional{begun} : std::nullopt;
  }

  [[nodiscard]] std::optional<shift> followed_by(const connection& link, const leg& next) const {
    if (!link.possible || next.end - on > longest_span) return std::nullopt;
    shift longer = *this;
    longer.cost += link.cost;
    longer.count_gap(link.gap);
    if (link.is_rest()) longer.take_rest(link.free);
    if (link.is_split()) {
      ++longer.splits;
      longer.split_time += link.free;
    }
    return longer.drive(next) ? std::optional{longer} : std::nullopt;
  }

  /// With its whole cost.
  [[nodiscard]] std::optional<shift> finished(const leg& last) const {
    const int span = now + last.sign_off - on;
    const bool rested = long_rest && early_rest;
    const int work = span - split_time - (rested ? unpaid.in_shift_of(span) : 0);
    if (span > longest_span || work > most_work || (work >= 360 && !rested) || (work > 540 && rested_for < 45)) {
      return std::nullopt;
    }
    shift whole = *this;
    whole.cost += on + span + 2 * std::max(work, least_paid);
    return whole;
  }

  /// The resources in which less is never worse. After an hour of other work, the limit on driving cannot be reached.
  [[nodiscard]] std::array<int, 7> usage() const {
    const int driven = least_work() - driving >= most_work - most_driving ? 0 : driving;
    return {-on, -on - split_time, least_work(), driven, stint, splits, -rested_for};
  }

  /// Whether its breaks serve any continuation as well as another's. Precondition: both end with the same leg, and it
  /// has no more of any `usage`.
  [[nodiscard]] bool breaks_as_good_as(const shift& other) const {
    const int lead = on - other.on;
    return gaps_of_15 == other.gaps_of_15 && gaps_of_20 == other.gaps_of_20 && long_rest >= other.long_rest &&
           early_rest >= other.early_rest && (lead == 0 || on + 180 <= now) &&
           unpaid.as_good_as(other.unpaid, now - on, lead, lead + split_time - other.split_time);
  }

 private:
  void count_gap(int gap) {
    if (gap >= 20) ++gaps_of_20;
    if (gap >= 15) ++gaps_of_15;
    if (gap >= 30 || gaps_of_20 == 2 || gaps_of_15 == 3) stint = gaps_of_15 = gaps_of_20 = 0;
  }

  void take_rest(int length) {
    rested_for = std::min(rested_for + length, 45);
    long_rest = long_rest || length >= 30;
    early_rest = early_rest || now - on - split_time <= 360;
    unpaid.add(now - on, now - on + length);
  }

  bool drive(const leg& next) {
    now = next.end;
    driving += next.end - next.start;
    stint += next.end - next.start;
    return driving <= most_driving && stint <= longest_stint && splits <= 2 && least_work() <= most_work;
  }
};

}  // namespace bus_drivers
