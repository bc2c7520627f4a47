#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <span>
#include <unordered_set>

#include "railopt/colgen/detail/column_pool.hpp"

namespace railopt::detail {

/// The latest columns that some master has used. Parts of a solution overlap, so the next may want them too.
template <std::semiregular Payload>
class column_memory {
 public:
  explicit column_memory(std::size_t capacity) : capacity_{capacity} {}

  [[nodiscard]] const std::deque<shared_column<Payload>>& columns() const { return columns_; }

  void note_used(std::span<const pooled_column<Payload>> pool) {
    for (const pooled_column<Payload>& each : pool) {
      if (each.value > least_value && known_.insert(fingerprint(*each.item)).second) columns_.push_back(each.item);
    }
    for (; columns_.size() > capacity_; columns_.pop_front()) known_.erase(fingerprint(*columns_.front()));
  }

 private:
  static constexpr double least_value = 0.05;

  std::size_t capacity_;
  std::deque<shared_column<Payload>> columns_;
  std::unordered_set<std::uint64_t> known_;
};

}  // namespace railopt::detail
