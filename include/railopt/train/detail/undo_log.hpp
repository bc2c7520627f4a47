#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

#include "railopt/core/id.hpp"

namespace railopt::train::detail {

template <class Value>
concept word_sized = std::is_trivially_copyable_v<Value> && sizeof(Value) == sizeof(std::uint32_t);

/// Assignments that can be taken back. What is assigned to must stay where it is until `undo` or `forget`.
/// A copy starts empty, since the entries point into the original's owner.
class undo_log {
 public:
  undo_log() = default;
  undo_log(const undo_log& /*other*/) {}
  undo_log& operator=(const undo_log& other) {
    if (this != &other) forget();
    return *this;
  }

  template <word_sized Value>
  void set(Value& place, std::type_identity_t<Value> value) {
    if (size_ == entries_.size()) entries_.resize(2 * size_ + 64);
    entries_[size_++] = {&place, std::bit_cast<std::uint32_t>(place)};
    place = value;
  }

  void undo() {
    for (; size_ > 0; --size_)
      std::memcpy(entries_[size_ - 1].place, &entries_[size_ - 1].before, sizeof(std::uint32_t));
  }
  void forget() { size_ = 0; }

 private:
  struct entry {
    void* place;
    std::uint32_t before;
  };
  std::vector<entry> entries_;
  std::size_t size_ = 0;
};

/// A set of ids that can be drawn from at random.
template <identifier Id>
class id_set {
 public:
  explicit id_set(std::size_t limit = 0) : members_(limit), position_(limit) {}

  [[nodiscard]] bool contains(Id member) const { return position_[member] != 0; }
  [[nodiscard]] std::span<const Id> members() const { return {members_.data(), size_}; }

  void assign(undo_log& log, Id member, bool present) {
    if (present == contains(member)) return;
    if (present) {
      log.set(members_[size_], member);
      log.set(size_, size_ + 1);
      log.set(position_[member], size_);
      return;
    }
    const Id last = members_[size_ - 1];
    log.set(members_[position_[member] - 1], last);
    log.set(position_[last], position_[member]);
    log.set(position_[member], 0);
    log.set(size_, size_ - 1);
  }

 private:
  std::vector<Id> members_;
  id_vector<Id, std::uint32_t> position_;  ///< from 1
  std::uint32_t size_ = 0;
};

}  // namespace railopt::train::detail
