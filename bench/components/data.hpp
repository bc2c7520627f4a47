#pragma once

#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string_view>

namespace railopt::bench {

/// The folder of a public set, below the one that RAILOPT_DATA names. Without it, a benchmark uses seeded inputs.
[[nodiscard]] inline std::optional<std::filesystem::path> data_folder(std::string_view set) {
  const char* const root = std::getenv("RAILOPT_DATA");
  if (root == nullptr || !std::filesystem::is_directory(std::filesystem::path{root} / set)) return std::nullopt;
  return std::filesystem::path{root} / set;
}

}  // namespace railopt::bench
