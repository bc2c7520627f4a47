#include <doctest/doctest.h>

#include "fuzz/any_input.hpp"
#include "support/damage.hpp"

using namespace railopt;

TEST_CASE("randomly damaged files are refused with a message, or read as something that can be written back") {
  for (const char* name : {"timetable.csv", "case.toml", "time.txt", "date.txt", "number.txt"}) {
    const std::string seed = io::read_bytes(std::filesystem::path{RAILOPT_SOURCE_DIR} / "tests/fuzz/seeds" / name);
    const bool is_file = testing::parse_any_input(seed);
    random_source random{3};
    int accepted = 0;
    for (int round = 0; round < 1000; ++round) {
      const std::string bytes = testing::damaged(seed, random);
      CAPTURE(bytes);
      REQUIRE_NOTHROW(accepted += testing::parse_any_input(bytes) ? 1 : 0);
    }
    CHECK((accepted > 0) == is_file);
    CHECK(accepted < 1000);
  }
}
