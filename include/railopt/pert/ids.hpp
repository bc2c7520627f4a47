#pragma once

#include <concepts>

#include "railopt/core/id.hpp"

namespace railopt {

using pert_event = id<struct pert_event_tag>;
using pert_arc = id<struct pert_arc_tag>;

/// A number or a `std::chrono` duration. Times are counted from any fixed origin.
template <class Time>
concept pert_time = std::regular<Time> && std::totally_ordered<Time> && requires(Time time) {
  { time + time } -> std::convertible_to<Time>;
  { time - time } -> std::convertible_to<Time>;
};

/// What the user keeps on each arc, such as the reason for it.
template <class Payload>
concept pert_payload = std::semiregular<Payload>;

struct no_payload {};

}  // namespace railopt
