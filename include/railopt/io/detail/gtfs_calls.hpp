#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "railopt/io/input_error.hpp"
#include "railopt/rail/time.hpp"

/// From the rows of `stop_times.txt` to one trip's calls in order, each with its times.
namespace railopt::io::detail {

struct stop_time {
  int sequence = 0;
  std::size_t station = 0;
  std::optional<rail::seconds> arrival;  ///< both or neither
  std::optional<rail::seconds> departure;
  std::optional<double> distance;
  std::size_t line = 0;
};

/// Puts the calls in order and drops exact repeats.
inline void order_calls(std::vector<stop_time>& calls, const std::filesystem::path& file) {
  if (!std::ranges::is_sorted(calls, {}, &stop_time::sequence))
    std::ranges::stable_sort(calls, {}, &stop_time::sequence);
  const auto repeats = std::ranges::unique(calls, [&](const stop_time& a, const stop_time& b) {
    if (a.sequence != b.sequence) return false;
    if (a.station == b.station && a.arrival == b.arrival && a.departure == b.departure) return true;
    throw input_error{{file, b.line},
                      "the trip has this `stop_sequence` already, on line " + std::to_string(a.line),
                      "Number each of a trip's calls differently."};
  });
  calls.erase(repeats.begin(), repeats.end());
}

/// Some feeds go back to 0:00 in the middle of a trip. Returns whether this one did.
inline bool carry_past_midnight(std::vector<stop_time>& calls, const std::filesystem::path& file) {
  bool carried = false;
  std::optional<rail::seconds> latest;
  for (stop_time& call : calls) {
    if (!call.arrival) continue;
    for (rail::seconds* time : {&*call.arrival, &*call.departure}) {
      if (latest && *latest - *time > std::chrono::hours{12} && *time < std::chrono::hours{12}) {
        *time += rail::one_day;
        carried = true;
      }
      if (latest && *time < *latest) {
        throw input_error{
            {file, call.line},
            "the trip goes back in time, from " + rail::clock_text(*latest) + " to " + rail::clock_text(*time),
            "Correct the time or the `stop_sequence`."};
      }
      latest = *time;
    }
  }
  return carried;
}

/// Times the calls between two timed ones: by distance where all have one, else evenly.
inline void interpolate_between(std::span<stop_time> calls) {
  const stop_time& from = calls.front();
  const stop_time& to = calls.back();
  const bool measured = std::ranges::all_of(calls, [](const stop_time& call) { return call.distance.has_value(); }) &&
                        std::ranges::is_sorted(calls, {}, [](const stop_time& call) { return *call.distance; }) &&
                        *from.distance < *to.distance && std::isfinite(*to.distance - *from.distance);
  for (std::size_t at = 1; at + 1 < calls.size(); ++at) {
    const double share = measured ? (*calls[at].distance - *from.distance) / (*to.distance - *from.distance)
                                  : static_cast<double>(at) / static_cast<double>(calls.size() - 1);
    const rail::seconds run{std::lround(share * (*to.arrival - *from.departure).count())};
    calls[at].arrival = calls[at].departure = *from.departure + run;
  }
}

/// Returns how many calls had no time.
inline std::size_t interpolate_times(std::vector<stop_time>& calls, const std::filesystem::path& file) {
  for (const stop_time* end : {&calls.front(), &calls.back()}) {
    if (!end->arrival) throw input_error{{file, end->line}, "a trip's first or last call has no time", "Give it one."};
  }
  std::size_t untimed = 0;
  for (std::size_t from = 0, to = 1; to < calls.size(); ++to) {
    if (!calls[to].arrival) continue;
    if (to > from + 1) interpolate_between(std::span{calls}.subspan(from, to - from + 1));
    untimed += to - from - 1;
    from = to;
  }
  return untimed;
}

}  // namespace railopt::io::detail
