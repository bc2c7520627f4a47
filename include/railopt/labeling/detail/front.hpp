#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "railopt/labeling/resource_model.hpp"

namespace railopt::detail {

template <class Model>
concept orders_states = compares_states<Model> || measures_usage<Model>;

template <orders_states Model>
[[nodiscard]] bool state_dominates(const Model& model, const typename Model::state& a, const typename Model::state& b) {
  if (a.cost > b.cost) return false;
  if constexpr (measures_usage<Model>) {
    const auto& first = model.usage(a);
    const auto& second = model.usage(b);
    bool greater = false;
    for (std::size_t field = 0; field < first.size(); ++field) greater |= first[field] > second[field];
    if (greater) return false;
  }
  if constexpr (compares_states<Model>) return model.dominates(a, b);
  return true;
}

/// Maps the position of a label in a front to its state.
template <class Lookup, class State>
concept state_lookup = requires(Lookup lookup, std::size_t position) {
  { lookup(position) } -> std::convertible_to<const State&>;
};

/// The labels kept so far at one vertex, for a model that can only compare two states.
template <orders_states Model>
class front {
 public:
  using state = typename Model::state;

  void clear() { size_ = 0; }
  void add(const Model&, const state&) { ++size_; }

  /// Whether `needed` of the labels dominate a state. The latest are the likeliest to.
  template <state_lookup<state> Lookup>
  [[nodiscard]] bool dominates(const Model& model, const state& other, std::size_t needed, Lookup state_at) const {
    for (std::size_t position = size_; position-- > 0;) {
      if (state_dominates(model, state_at(position), other) && --needed == 0) return true;
    }
    return false;
  }

 private:
  std::size_t size_ = 0;
};

/// The same, laid out by field in blocks, so that the compiler tests a block with a few vector instructions.
template <orders_states Model>
  requires measures_usage<Model>
class front<Model> {
 public:
  using state = typename Model::state;

  void clear() { size_ = 0; }

  void add(const Model& model, const state& kept) {
    if (size_ / lanes == blocks_.size()) blocks_.emplace_back();
    const auto& usage = model.usage(kept);
    for (std::size_t field = 0; field < fields; ++field) blocks_[size_ / lanes][field][size_ % lanes] = usage[field];
    ++size_;
  }

  template <state_lookup<state> Lookup>
  [[nodiscard]] bool dominates(const Model& model, const state& other, std::size_t needed, Lookup state_at) const {
    const usage_type usage = model.usage(other);
    for (std::size_t number = (size_ + lanes - 1) / lanes; number-- > 0;) {
      const block& labels = blocks_[number];
      std::array<mask, lanes> fits;
      fits.fill(-1);
#pragma GCC unroll 16
      for (std::size_t field = 0; field < fields; ++field) {
        for (std::size_t lane = 0; lane < lanes; ++lane) fits[lane] &= labels[field][lane] > usage[field] ? 0 : -1;
      }
      mask any = 0;
      for (const mask lane : fits) any |= lane;
      if (any == 0) continue;
      for (std::size_t lane = 0, used = std::min(lanes, size_ - number * lanes); lane < used; ++lane) {
        if (fits[lane] == 0) continue;
        const state& kept = state_at(number * lanes + lane);
        if (kept.cost > other.cost) continue;
        if constexpr (compares_states<Model>) {
          if (!model.dominates(kept, other)) continue;
        }
        if (--needed == 0) return true;
      }
    }
    return false;
  }

 private:
  using usage_type = std::remove_cvref_t<decltype(std::declval<const Model&>().usage(std::declval<const state&>()))>;
  using number_type = typename usage_type::value_type;
  using mask = std::conditional_t<sizeof(number_type) == 8, std::int64_t, std::int32_t>;
  static constexpr std::size_t fields = std::tuple_size_v<usage_type>;
  static constexpr std::size_t lanes = 8;
  using block = std::array<std::array<number_type, lanes>, fields>;

  std::vector<block> blocks_;
  std::size_t size_ = 0;
};

}  // namespace railopt::detail
