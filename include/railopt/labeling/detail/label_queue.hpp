#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace railopt::detail {

/// Gives up the most promising label first. A search with a good bound mostly goes on from a label that it has just
/// made, so the best of the new ones waits outside the heap.
class label_queue {
 public:
  struct entry {
    double estimate;
    std::uint64_t order;  ///< a tie-break above the label's number, so that no two are equal

    [[nodiscard]] std::uint32_t label() const { return static_cast<std::uint32_t>(order); }
  };

  void clear() {
    heap_.clear();
    fresh_.reset();
  }

  [[nodiscard]] bool empty() const { return !fresh_ && heap_.empty(); }

  void push(double estimate, std::uint32_t tie_break, std::uint32_t label) {
    entry added{estimate, std::uint64_t{tie_break} << 32U | label};
    if (!fresh_) {
      fresh_ = added;
      return;
    }
    if (later{}(*fresh_, added)) std::swap(*fresh_, added);
    heap_.push_back(added);
    std::push_heap(heap_.begin(), heap_.end(), later{});
  }

  /// Precondition: not empty.
  entry pop() {
    const entry loose = fresh_ ? *fresh_ : heap_.back();
    if (!std::exchange(fresh_, std::nullopt)) heap_.pop_back();
    if (heap_.empty() || later{}(heap_.front(), loose)) return loose;
    const entry first = heap_.front();
    std::size_t hole = 0;
    for (std::size_t child = 1; child < heap_.size(); child = 2 * hole + 1) {
      child += child + 1 < heap_.size() && later{}(heap_[child], heap_[child + 1]) ? 1 : 0;
      if (later{}(heap_[child], loose)) break;
      heap_[std::exchange(hole, child)] = heap_[child];
    }
    heap_[hole] = loose;
    return first;
  }

 private:
  struct later {
    bool operator()(const entry& a, const entry& b) const {
      return a.estimate != b.estimate ? a.estimate > b.estimate : a.order > b.order;
    }
  };

  std::optional<entry> fresh_;
  std::vector<entry> heap_;
};

}  // namespace railopt::detail
