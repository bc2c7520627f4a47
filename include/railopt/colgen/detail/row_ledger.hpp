#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "railopt/colgen/approximate_master.hpp"
#include "railopt/colgen/pricing.hpp"
#include "railopt/core/random.hpp"

namespace railopt::detail {

inline constexpr double row_tolerance = 1e-6;

/// The rows, and how much of each the chosen columns use.
class row_ledger {
 public:
  row_ledger(std::vector<master_row> rows, double shortfall_cost)
      : rows_{std::move(rows)}, used_(rows_.size()), shortfall_cost_{shortfall_cost} {
    for (const master_row& row : rows_) validate(row);
  }

  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  [[nodiscard]] const master_row& operator[](std::size_t row) const { return rows_[row]; }
  [[nodiscard]] std::span<const master_row> rows() const { return rows_; }
  [[nodiscard]] double used(std::size_t row) const { return used_[row]; }
  [[nodiscard]] double need(std::size_t row) const { return rows_[row].lower - used_[row]; }
  [[nodiscard]] double room(std::size_t row) const { return rows_[row].upper - used_[row]; }
  [[nodiscard]] bool wants(std::size_t row) const { return need(row) > row_tolerance; }
  [[nodiscard]] bool full(std::size_t row) const { return capped(row) && room(row) < row_tolerance; }
  /// Whether its upper limit can never be passed, not even for a while or at a price.
  [[nodiscard]] bool capped(std::size_t row) const { return !rows_[row].penalty && !rows_[row].any_sign; }
  /// Whether its lower limit still constrains the columns to come.
  [[nodiscard]] bool floored(std::size_t row) const {
    return rows_[row].any_sign ? std::isfinite(rows_[row].lower) : wants(row);
  }
  [[nodiscard]] double shortfall_cost() const { return shortfall_cost_; }
  [[nodiscard]] double penalty(std::size_t row) const { return rows_[row].penalty.value_or(shortfall_cost_); }

  [[nodiscard]] dual_range range_of_dual(std::size_t row) const {
    const double excess_cost = capped(row) ? unbounded : penalty(row);
    return {std::isfinite(rows_[row].upper) ? -excess_cost : 0, floored(row) ? penalty(row) : 0};
  }

  void set(std::size_t row, const master_row& replacement) {
    validate(replacement);
    if (rows_.at(row).any_sign && !replacement.any_sign) {
      throw std::invalid_argument{"a row cannot lose any_sign, since the pool may hold negative entries in it"};
    }
    rows_[row] = replacement;
  }
  void set_shortfall_cost(double cost) { shortfall_cost_ = cost; }

  void add(std::span<const column_entry> entries, double times = 1) {
    for (const column_entry& entry : entries) used_[entry.row] += times * entry.value;
  }

  [[nodiscard]] bool fits(std::span<const column_entry> entries) const {
    return std::ranges::all_of(entries, [&](const column_entry& entry) {
      return !capped(entry.row) || entry.value <= room(entry.row) + row_tolerance;
    });
  }

  [[nodiscard]] bool overfull() const {
    for (std::size_t row = 0; row < size(); ++row) {
      if (capped(row) && room(row) < -row_tolerance) return true;
    }
    return false;
  }

  /// What the rows that are missed cost.
  [[nodiscard]] double penalties() const {
    double total = 0;
    for (std::size_t row = 0; row < size(); ++row) total += cost_of_miss(row, 0);
    return total;
  }

  /// By how much the penalties fall if a column is added, or with `times` -1 taken away.
  [[nodiscard]] double gain(std::span<const column_entry> entries, double times = 1) const {
    double total = 0;
    for (const column_entry& entry : entries) {
      total += cost_of_miss(entry.row, 0) - cost_of_miss(entry.row, times * entry.value);
    }
    return total;
  }

  [[nodiscard]] open_rows open() const {
    open_rows found{std::vector<bool>(size())};
    for (std::size_t row = 0; row < size(); ++row) {
      found.wanted[row] = floored(row);
      if (found.wanted[row]) found.stamp = random_source{found.stamp ^ row}();
    }
    return found;
  }

  [[nodiscard]] std::vector<std::size_t> unmet_hard_rows() const {
    std::vector<std::size_t> unmet;
    for (std::size_t row = 0; row < size(); ++row) {
      if (!rows_[row].penalty && std::max(need(row), -room(row)) > row_tolerance) unmet.push_back(row);
    }
    return unmet;
  }

 private:
  static void validate(const master_row& row) {
    if (!(row.lower <= row.upper) || (row.upper < 0 && !row.any_sign) || row.upper == -unbounded ||
        row.lower == unbounded || (row.lazy && row.lower > 0) || !(row.penalty.value_or(0) >= 0) ||
        std::isinf(row.penalty.value_or(0))) {
      throw std::invalid_argument{
          "a row has bounds that cross, a negative upper bound or penalty, or is a lazy demand"};
    }
  }

  [[nodiscard]] double cost_of_miss(std::size_t row, double more) const {
    const double miss = std::max(need(row) - more, more - room(row));
    return miss > row_tolerance ? miss * penalty(row) : 0;
  }

  std::vector<master_row> rows_;
  std::vector<double> used_;
  double shortfall_cost_;
};

}  // namespace railopt::detail
