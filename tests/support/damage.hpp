#pragma once

#include <string>
#include <string_view>

#include "railopt/core/random.hpp"

namespace railopt::testing {

/// With up to three small edits, mostly of characters that mean something to a parser.
inline std::string damaged(std::string bytes, random_source& random) {
  constexpr std::string_view likely = "\",;\n\r\t='[]{}.:-#\\0 \xFF\x82";
  for (auto edits = 1 + random() % 3; edits > 0 && !bytes.empty(); --edits) {
    const char letter = random() % 4 == 0 ? static_cast<char>(random()) : likely[random() % likely.size()];
    const std::size_t at = random() % bytes.size();
    const std::size_t removed = random() % 3;
    bytes.replace(at, removed, random() % 3, letter);
  }
  return bytes;
}

}  // namespace railopt::testing
