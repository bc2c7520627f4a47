#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "railopt/pert/ids.hpp"

namespace railopt {

/// Activities whose only precedences are chains, such as the steps of a job and the queue of a machine. Chains come in
/// `Layers` kinds, and an activity is in at most one chain of each. An activity is named by the event of its start.
///
/// It keeps the longest path into and out of every activity while the chains are reordered. Where each edit moves most
/// of the times, its plain sweeps are several times faster than a `pert_network`, which looks for what has moved.
template <pert_time Time = std::int64_t, std::size_t Layers = 2>
class pert_chains {
 public:
  /// An activity to be added.
  struct activity {
    Time duration{};                          ///< not negative
    std::array<pert_event, Layers> previous;  ///< in its chain of each layer, if it is not the first
  };

  /// Takes `moved` along its chain until it has passed `passed`.
  struct shift {
    std::size_t layer = 0;  ///< of the chain
    pert_event moved;       ///< leaves its place
    pert_event passed;      ///< another activity of that chain, earlier or later
  };

  /// Throws `std::invalid_argument` if two activities follow the same one in a layer, if one follows an activity that
  /// does not exist, or if the chains close a cycle. Linear time.
  explicit pert_chains(std::span<const activity> activities)
      : nodes_(activities.size() + 1), finishes_(nodes_.size()), tails_(nodes_.size()), marked_(nodes_.size()) {
    for (slot at = 1; at < nodes_.size(); ++at) {
      nodes_[at].duration = activities[at - 1].duration;
      for (std::size_t layer = 0; layer < Layers; ++layer) {
        const slot before = slot_of(activities[at - 1].previous[layer]);
        if (before >= nodes_.size() || (before != none && nodes_[before].links[later][layer] != none))
          throw std::invalid_argument{"the activities do not form chains"};
        join(layer, before, at);
      }
    }
    sort();
    if (!order_.empty()) sweep(0, order_.size() - 1);
  }

  /// The number of activities.
  [[nodiscard]] std::size_t size() const { return order_.size(); }
  /// The length of the longest path.
  [[nodiscard]] Time makespan() const { return makespan_; }
  /// The earliest start, counted from 0.
  [[nodiscard]] Time start(pert_event event) const { return finish(event) - nodes_[slot_of(event)].duration; }
  /// The earliest finish; 0 for an event that is not valid.
  [[nodiscard]] Time finish(pert_event event) const { return finishes_[slot_of(event)]; }
  /// The longest path from the activity's start to the end; 0 for an event that is not valid.
  [[nodiscard]] Time tail(pert_event event) const { return tails_[slot_of(event)]; }
  /// The activity before this one in its chain; not valid for the first.
  [[nodiscard]] pert_event previous(std::size_t layer, pert_event event) const {
    return event_of(nodes_[slot_of(event)].links[earlier][layer]);
  }
  /// The activity after this one in its chain; not valid for the last.
  [[nodiscard]] pert_event next(std::size_t layer, pert_event event) const {
    return event_of(nodes_[slot_of(event)].links[later][layer]);
  }

  /// The longest path through the activities that the shift reorders, if all others kept their times (Balas and
  /// Vazacopoulos). Linear in their number.
  [[nodiscard]] Time estimate(const shift& change) const {
    return forwards(change) ? estimate_towards<later>(change) : estimate_towards<earlier>(change);
  }

  /// Whether the times alone prove that the shift closes no cycle. Constant time; most shifts that close none pass.
  [[nodiscard]] bool safe(const shift& change) const {
    const slot moved = slot_of(change.moved);
    const slot passed = slot_of(change.passed);
    const bool ahead = forwards(change);
    for (std::size_t layer = 0; layer < Layers; ++layer) {
      const slot other = nodes_[moved].links[ahead ? later : earlier][layer];
      if (layer == change.layer || other == none) continue;
      if (other == passed || (ahead ? may_lead(other, passed) : may_lead(passed, other))) return false;
    }
    return true;
  }

  /// Calls `visit(first, second)` for each pair of activities, in their present order, that the shift would reverse.
  template <std::invocable<pert_event, pert_event> Visitor>
  void reversed_pairs(const shift& change, Visitor visit) const {
    const bool ahead = forwards(change);
    for (pert_event at = change.moved; at != change.passed;) {
      at = ahead ? next(change.layer, at) : previous(change.layer, at);
      visit(ahead ? change.moved : at, ahead ? at : change.moved);
    }
  }

  /// Makes the shift and updates all times, in linear time. False, with nothing changed, if it would close a cycle.
  bool apply(const shift& change) {
    return forwards(change) ? apply_towards<later>(change) : apply_towards<earlier>(change);
  }

 private:
  /// An activity's index plus one. Slot 0 stands for a missing neighbour, so that the sweeps need no branch.
  using slot = std::uint32_t;
  static constexpr slot none = 0;
  static constexpr std::size_t earlier = 0;
  static constexpr std::size_t later = 1;
  static constexpr std::size_t shifts_per_sort = 256;

  struct node {
    std::array<std::array<slot, Layers>, 2> links{};  ///< by side, then layer
    Time duration{};
    std::uint32_t rank = 0;
  };

  static slot slot_of(pert_event event) { return static_cast<slot>(event.index() + 1); }
  static pert_event event_of(slot at) { return pert_event{at - 1}; }

  [[nodiscard]] bool forwards(const shift& change) const {
    return nodes_[slot_of(change.moved)].rank < nodes_[slot_of(change.passed)].rank;
  }

  /// False if there is surely no path from one activity to another.
  [[nodiscard]] bool may_lead(slot from, slot to) const {
    return finishes_[from] + nodes_[to].duration <= finishes_[to] && tails_[to] + nodes_[from].duration <= tails_[from];
  }

  void join(std::size_t layer, slot first, slot second) {
    nodes_[first].links[later][layer] = second;
    nodes_[second].links[earlier][layer] = first;
  }

  /// Kahn's algorithm. Breadth first, it leaves neighbours in the order independent, which the processor overlaps.
  void sort() {
    order_.clear();
    for (slot at = 1; at < nodes_.size(); ++at) {
      const auto& before = nodes_[at].links[earlier];
      nodes_[at].rank =
          static_cast<std::uint32_t>(std::ranges::count_if(before, [](slot each) { return each != none; }));
      if (nodes_[at].rank == 0) order_.push_back(at);
    }
    for (std::uint32_t rank = 0; rank < order_.size(); ++rank) {
      nodes_[order_[rank]].rank = rank;
      for (const slot after : nodes_[order_[rank]].links[later]) {
        if (after != none && --nodes_[after].rank == 0) order_.push_back(after);
      }
    }
    if (order_.size() + 1 < nodes_.size()) throw std::invalid_argument{"the chains close a cycle"};
  }

  /// The longest path from the activity's neighbours on one side outwards, leaving one layer aside.
  template <std::size_t Side>
  [[nodiscard]] Time reach(slot at, std::size_t aside = Layers) const {
    const std::vector<Time>& paths = Side == earlier ? finishes_ : tails_;
    Time longest{};
    for (std::size_t layer = 0; layer < Layers; ++layer) {
      if (layer != aside) longest = std::max(longest, paths[nodes_[at].links[Side][layer]]);
    }
    return longest;
  }

  template <std::size_t Ahead>
  [[nodiscard]] Time estimate_towards(const shift& change) const {
    constexpr std::size_t behind = 1 - Ahead;
    const std::size_t layer = change.layer;
    const slot moved = slot_of(change.moved);
    const slot passed = slot_of(change.passed);
    Time time = (Ahead == later ? finishes_ : tails_)[nodes_[moved].links[behind][layer]];
    Time longest{};
    const auto visit = [&](slot at) {
      time = std::max(time, reach<behind>(at, layer)) + nodes_[at].duration;
      longest = std::max<Time>(longest, time + reach<Ahead>(at, layer));
    };
    for (slot at = moved; at != passed;) visit(at = nodes_[at].links[Ahead][layer]);
    visit(moved);
    return std::max<Time>(longest, time + (Ahead == later ? tails_ : finishes_)[nodes_[passed].links[Ahead][layer]]);
  }

  /// Puts `moved` on one side of `neighbour`.
  template <std::size_t Side>
  void relink(std::size_t layer, slot moved, slot neighbour) {
    join(layer, nodes_[moved].links[earlier][layer], nodes_[moved].links[later][layer]);
    const slot beyond = nodes_[neighbour].links[Side][layer];
    join(layer, Side == later ? neighbour : beyond, moved);
    join(layer, moved, Side == later ? beyond : neighbour);
  }

  template <std::size_t Ahead>
  bool apply_towards(const shift& change) {
    constexpr std::size_t behind = 1 - Ahead;
    constexpr std::size_t stride = Ahead == later ? 1 : ~std::size_t{0};
    const slot moved = slot_of(change.moved);
    const slot passed = slot_of(change.passed);
    const slot first_passed = nodes_[moved].links[Ahead][change.layer];
    const std::size_t from = nodes_[moved].rank;
    const std::size_t to = nodes_[passed].rank;
    relink<Ahead>(change.layer, moved, passed);

    // What hangs on `moved` between the two ranks has to pass along with it. If `passed` does, that is a cycle.
    marked_[moved] = 1;
    window_.assign(1, moved);
    for (std::size_t rank = from; rank != to;) {
      const slot at = order_[rank += stride];
      std::uint32_t hangs = 0;
      for (const slot each : nodes_[at].links[behind]) hangs |= marked_[each];
      marked_[at] = hangs;
      window_.push_back(at);
    }
    const bool acyclic = marked_[passed] == 0;
    if (acyclic) {
      std::size_t carried = 0;
      for (const slot at : window_) carried += marked_[at];
      std::array<std::size_t, 2> ranks{from, to + stride - carried * stride};
      for (const slot at : window_) {
        std::size_t& rank = ranks[marked_[at]];
        order_[rank] = at;
        nodes_[at].rank = static_cast<std::uint32_t>(rank);
        rank += stride;
      }
      sweep(std::min(from, to), std::max(from, to));
    } else {
      relink<behind>(change.layer, moved, first_passed);
    }
    for (const slot at : window_) marked_[at] = 0;
    if (++shifts_ % shifts_per_sort == 0) sort();
    return acyclic;
  }

  /// Updates the finishes from rank `first` on, and the tails from `last` back. Every path has an end among these.
  void sweep(std::size_t first, std::size_t last) {
    Time longest{};
    for (const slot at : std::span{order_}.subspan(first)) {
      longest = std::max(longest, finishes_[at] = reach<earlier>(at) + nodes_[at].duration);
    }
    for (std::size_t rank = last + 1; rank-- > 0;) {
      const slot at = order_[rank];
      longest = std::max(longest, tails_[at] = reach<later>(at) + nodes_[at].duration);
    }
    makespan_ = longest;
  }

  std::vector<node> nodes_;
  std::vector<Time> finishes_;
  std::vector<Time> tails_;
  std::vector<slot> order_;  ///< topological
  std::vector<std::uint32_t> marked_;
  std::vector<slot> window_;
  Time makespan_{};
  std::size_t shifts_ = 0;
};

}  // namespace railopt
