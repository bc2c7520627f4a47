#pragma once

#include <doctest/doctest.h>

#include <concepts>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <string_view>

#include "railopt/io/input_error.hpp"
#include "railopt/io/output.hpp"

namespace railopt::testing {

/// A new folder that goes away with the test.
class scratch_folder {
 public:
  scratch_folder() {
    std::string name = (std::filesystem::temp_directory_path() / "railopt-test-XXXXXX").string();
    REQUIRE(mkdtemp(name.data()) != nullptr);
    path_ = name;
  }
  ~scratch_folder() { std::filesystem::remove_all(path_); }
  scratch_folder(const scratch_folder&) = delete;
  scratch_folder& operator=(const scratch_folder&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  std::filesystem::path write(const std::filesystem::path& name, std::string_view content) const {
    io::write_file(path_ / name, content);
    return path_ / name;
  }

 private:
  std::filesystem::path path_;
};

/// The message of the `input_error` that reading throws.
template <std::invocable Read>
std::string refusal(Read read) {
  try {
    static_cast<void>(read());
  } catch (const io::input_error& error) {
    return error.what();
  }
  return "(accepted)";
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

}  // namespace railopt::testing

/// Checks that an expression throws an `input_error` whose message holds `part`.
#define CHECK_REFUSED(expression, part) \
  CHECK(doctest::String{railopt::testing::refusal([&] { return expression; }).c_str()} == doctest::Contains{part})
