#pragma once

#include <cstddef>
#include <limits>
#include <vector>

#include "railopt/train/displib/detail/splicing.hpp"
#include "railopt/train/displib/search_state.hpp"

namespace railopt::train::displib::detail {

/// A `search_state` as the annealer sees it.
class annealed_state : public search_state {
 public:
  /// A train with an empty route is out.
  annealed_state(const instance& given, const timed_routes& start) : search_state{given} {
    plan_.load(start);
    for (const train_id train : start.ids()) {
      if (start[train].empty()) out_.push_back(train);
    }
    committed_out_ = out_;
  }

  [[nodiscard]] double cost() const {
    const bool feasible = out_.empty() && !failed_ && plan_.punctual();
    return feasible ? search_state::cost() : std::numeric_limits<double>::infinity();
  }

  void commit() {
    plan_.commit();
    committed_out_ = out_;
    if (gleaning_interval_ > 0 && ++commits_ % gleaning_interval_ == 0) gleaned();
  }

  void undo() {
    plan_.undo();
    out_ = committed_out_;
    failed_ = false;
  }

  [[nodiscard]] timed_routes snapshot() const { return plan_.snapshot(); }

  /// From now on, splices the solution into the best so far every few commits. A warm search is always above its best
  /// somewhere, and this keeps what it gains elsewhere meanwhile. Precondition: no train is out.
  void start_gleaning() {
    constexpr std::size_t events_per_commit = 100;  // so that splicing takes a small share of the time
    gleaned_ = snapshot();
    std::size_t events = 0;
    for (const timed_route& route : gleaned_) events += route.size();
    gleaning_interval_ = 8 + events / events_per_commit;
  }

  /// The best of what has been gleaned, with the present solution. Precondition: gleaning has started.
  const timed_routes& gleaned() { return gleaned_ = splice(plan_.data(), snapshot(), gleaned_); }

 private:
  std::vector<train_id> committed_out_;
  timed_routes gleaned_;
  std::size_t gleaning_interval_ = 0;
  std::size_t commits_ = 0;
};

}  // namespace railopt::train::displib::detail
