#pragma once

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <string_view>

#include "railopt/io/detail/letters.hpp"

namespace railopt::io::detail {

/// Reads a short text from the left. A step that does not match takes nothing.
class scanner {
 public:
  explicit scanner(std::string_view text) : rest_{text} {}

  [[nodiscard]] bool done() const { return rest_.empty(); }

  bool take(std::string_view word) {
    if (!rest_.starts_with(word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  bool take_any(std::initializer_list<std::string_view> words) {
    return std::ranges::any_of(words, [&](std::string_view word) { return take(word); });
  }

  /// A whole run of digits, if its length is in the range.
  std::optional<int> digits(std::size_t least, std::size_t most) {
    const std::size_t count = run(is_digit);
    if (count < least || count > most) return std::nullopt;
    int number = 0;
    for (const char digit : advance(count)) number = number * 10 + (digit - '0');
    return number;
  }

  std::string_view all_digits() { return advance(run(is_digit)); }
  std::string_view letters() {
    return advance(run([](char letter) { return letter >= 'a' && letter <= 'z'; }));
  }

 private:
  [[nodiscard]] std::size_t run(bool (*matches)(char)) const {
    return static_cast<std::size_t>(std::ranges::find_if_not(rest_, matches) - rest_.begin());
  }

  std::string_view advance(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  std::string_view rest_;
};

}  // namespace railopt::io::detail
