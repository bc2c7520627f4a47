#include <doctest/doctest.h>

#include "fuzz/any_input.hpp"
#include "railopt/core/random.hpp"

using namespace railopt;

TEST_CASE("randomly damaged files are refused with a message, or read as something that can be written back") {
  constexpr std::string_view likely = "\",;\n\r\t='[]{}.:-#\\0 \xFF\x82";
  for (const char* name : {"timetable.csv", "case.toml", "time.txt", "date.txt", "number.txt"}) {
    const std::string seed = io::read_bytes(std::filesystem::path{RAILOPT_SOURCE_DIR} / "tests/fuzz/seeds" / name);
    const bool is_file = testing::parse_any_input(seed);
    random_source random{3};
    int accepted = 0;
    for (int round = 0; round < 1000; ++round) {
      std::string bytes = seed;
      for (auto edits = 1 + random() % 3; edits > 0; --edits) {
        const char letter = random() % 4 == 0 ? static_cast<char>(random()) : likely[random() % likely.size()];
        const std::size_t at = random() % bytes.size();
        const std::size_t removed = random() % 3;
        bytes.replace(at, removed, random() % 3, letter);
      }
      CAPTURE(bytes);
      REQUIRE_NOTHROW(accepted += testing::parse_any_input(bytes) ? 1 : 0);
    }
    CHECK((accepted > 0) == is_file);
    CHECK(accepted < 1000);
  }
}
