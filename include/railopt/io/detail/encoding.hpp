#pragma once

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

namespace railopt::io::detail {

/// How many bytes at the start are well-formed UTF-8.
[[nodiscard]] inline std::size_t utf8_prefix(std::string_view bytes) {
  const auto byte = [&](std::size_t at) { return at < bytes.size() ? static_cast<unsigned char>(bytes[at]) : 0U; };
  std::size_t at = 0;
  while (at < bytes.size()) {
    if (std::uint64_t eight = 0; at + sizeof eight <= bytes.size()) {
      std::memcpy(&eight, bytes.data() + at, sizeof eight);
      if ((eight & 0x8080808080808080U) == 0) {
        at += sizeof eight;
        continue;
      }
    }
    const unsigned lead = byte(at);
    if (lead < 0x80) {
      ++at;
      continue;
    }
    if (lead < 0xC2 || lead > 0xF4) return at;
    // The second byte's range rules out overlong forms, surrogates and what lies beyond U+10FFFF.
    const unsigned least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    const unsigned most = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    if (byte(at + 1) < least || byte(at + 1) > most) return at;
    const std::size_t size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    for (std::size_t next = 2; next < size; ++next) {
      if ((byte(at + next) & 0xC0U) != 0x80U) return at;
    }
    at += size;
  }
  return at;
}

struct conversion {
  std::string text;  ///< up to the first byte that the encoding does not allow
  bool whole = false;
};

/// Nothing if iconv does not know the encoding.
[[nodiscard]] inline std::optional<conversion> to_utf8(std::string& bytes, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const auto close = [](iconv_t handle) { iconv_close(handle); };
  const std::unique_ptr<std::remove_pointer_t<iconv_t>, decltype(close)> converter{opened, close};

  conversion result;
  char* in = bytes.data();
  std::size_t in_left = bytes.size();
  std::array<char, 16384> buffer{};
  for (bool flushed = false; !flushed;) {
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    flushed = in_left == 0;  // some encodings hold a letter back, in case an accent follows
    const bool stopped =
        iconv(opened, flushed ? nullptr : &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
    const bool faulty = stopped && errno != E2BIG;
    result.text.append(buffer.data(), out);
    if (faulty) return result;
  }
  result.whole = utf8_prefix(result.text) == result.text.size();
  return result;
}

/// The wide encoding that a byte-order mark names or that the zero bytes of Latin letters give away. Empty if none.
[[nodiscard]] inline std::string wide_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::string_view head = bytes.substr(0, 1024);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t at = 0; at < head.size(); ++at) zeros[at % 2] += head[at] == 0 ? 1 : 0;
  if (std::max(zeros[0], zeros[1]) * 8 <= head.size()) return "";
  if (zeros[1] > 8 * zeros[0]) return "UTF-16LE";
  return zeros[0] > 8 * zeros[1] ? "UTF-16BE" : "";
}

/// Whether the bytes beyond ASCII are mostly kana and everyday kanji of Shift_JIS, with some side by side. Accented
/// Latin letters stand alone, and Cyrillic, Chinese and Korean code pages use higher bytes.
[[nodiscard]] inline bool looks_like_shift_jis(std::string_view bytes) {
  std::size_t everyday = 0;
  std::size_t others = 0;
  std::size_t last_end = std::string_view::npos;
  bool side_by_side = false;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const auto lead = static_cast<unsigned char>(bytes[at]);
    if (lead >= 0x81 && lead <= 0x98) {
      ++everyday;
      side_by_side = side_by_side || last_end == at;
      last_end = ++at + 1;
    } else if (lead >= 0x80) {
      ++others;
      if (lead < 0xA0 || lead >= 0xE0) ++at;
    }
  }
  return side_by_side && everyday >= 3 * others;
}

}  // namespace railopt::io::detail
