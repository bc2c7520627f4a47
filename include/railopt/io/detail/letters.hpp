#pragma once

#include <array>
#include <string>
#include <string_view>

namespace railopt::io::detail {

[[nodiscard]] constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
[[nodiscard]] constexpr bool is_ascii(char letter) { return static_cast<unsigned char>(letter) < 0x80U; }

/// No-break, narrow no-break, ideographic and zero-width spaces, and a stray byte-order mark.
inline constexpr std::array<std::string_view, 5> wide_spaces{"\u00A0", "\u202F", "\u3000", "\u200B", "\uFEFF"};

[[nodiscard]] constexpr std::string_view trimmed(std::string_view text) {
  const auto blank = [](char letter) { return static_cast<unsigned char>(letter) <= ' '; };
  for (;;) {
    while (!text.empty() && blank(text.front())) text.remove_prefix(1);
    while (!text.empty() && blank(text.back())) text.remove_suffix(1);
    if (text.empty() || (is_ascii(text.front()) && is_ascii(text.back()))) return text;
    const std::size_t before = text.size();
    for (const std::string_view space : wide_spaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
    if (text.size() == before) return text;
  }
}

/// Takes one character off the front of UTF-8 text and gives its ASCII twin; or takes nothing and gives 0.
[[nodiscard]] constexpr char take_ascii_twin(std::string_view& text) {
  const auto take = [&](std::size_t size, int twin) {
    text.remove_prefix(size);
    return static_cast<char>(twin);
  };
  if (is_ascii(text.front())) return 0;
  for (const std::string_view space : wide_spaces) {
    if (text.starts_with(space)) return take(space.size(), ' ');
  }
  if (text.starts_with("\u2212") || text.starts_with("\u2013")) return take(3, '-');
  if (text.starts_with("\u2019")) return take(3, '\'');
  if (text.size() < 3 || text[0] != '\xEF') return 0;
  const int code = 0xF000 | ((text[1] & 0x3F) << 6) | (text[2] & 0x3F);
  return code >= 0xFF01 && code <= 0xFF5E ? take(3, code - 0xFEE0) : '\0';  // the full-width forms
}

/// Trimmed, in lower case, with full-width forms narrowed and runs of spaces made one: for comparing, not for showing.
[[nodiscard]] inline std::string folded(std::string_view text) {
  std::string result;
  for (text = trimmed(text); !text.empty();) {
    char letter = take_ascii_twin(text);
    if (letter == 0) {
      letter = text.front();
      text.remove_prefix(1);
    }
    if (letter == ' ' && result.ends_with(' ')) continue;
    result += letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return result;
}

/// As `folded`, for the names of columns and choices, where "Stop ID" is `stop_id`.
[[nodiscard]] inline std::string folded_word(std::string_view text) {
  std::string result = folded(text);
  for (char& letter : result) {
    if (letter == ' ' || letter == '-') letter = '_';
  }
  return result;
}

}  // namespace railopt::io::detail
