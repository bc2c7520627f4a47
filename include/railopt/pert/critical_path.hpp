#pragma once

#include <cstddef>
#include <iterator>
#include <ranges>

#include "railopt/pert/network.hpp"

namespace railopt {

/// The arcs that explain an event's earliest time, from that event backwards to one that is at its release time.
/// Lazy: each step costs the in-degree of one event. Where several arcs are tight it follows the newest.
///
/// Precondition: the network is propagated, and is not edited during the walk.
template <pert_time Time, pert_payload Payload>
class critical_path : public std::ranges::view_interface<critical_path<Time, Payload>> {
  using network_type = pert_network<Time, Payload>;

 public:
  class iterator {
   public:
    using value_type = pert_arc;
    using difference_type = std::ptrdiff_t;

    iterator() = default;
    iterator(const network_type& network, pert_event event) : network_{&network}, arc_{cause_of(event)} {}

    pert_arc operator*() const { return arc_; }
    iterator& operator++() {
      arc_ = cause_of(network_->from(arc_));
      return *this;
    }
    iterator operator++(int) {
      const iterator before = *this;
      ++*this;
      return before;
    }
    bool operator==(const iterator& other) const { return arc_ == other.arc_; }

   private:
    [[nodiscard]] pert_arc cause_of(pert_event event) const {
      if (network_->earliest(event) == network_->release(event)) return {};
      for (const pert_arc arc : network_->in_arcs(event)) {
        if (network_->tight(arc)) return arc;
      }
      return {};
    }

    const network_type* network_ = nullptr;
    pert_arc arc_;
  };

  critical_path(const network_type& network, pert_event last) : first_{network, last} {}
  critical_path(const network_type&& temporary, pert_event last) = delete;

  [[nodiscard]] iterator begin() const { return first_; }
  [[nodiscard]] iterator end() const { return {}; }

 private:
  iterator first_;
};

}  // namespace railopt
