#pragma once

#include <stdexcept>
#include <string>

#include "railopt/io/crew_case.hpp"

namespace railopt::testing {

inline rail::timetable timetable_from(const std::string& text) {
  io::csv_reader csv{text, "timetable.csv", io::timetable_columns()};
  return io::read_timetable_csv(csv).timetable;
}

/// Gives the bytes to each parser of our own. Each must refuse them with an `input_error`, or give a result that
/// survives being written and read again; anything else throws. Returns whether they were a timetable or a case.
inline bool parse_any_input(const std::string& bytes) {
  const auto require = [](bool holds, const char* what) {
    if (!holds) throw std::logic_error{what};
  };
  if (const auto time = io::parse_time(bytes).value) {
    require(io::parse_time(rail::clock_text(*time)).value == time, "a time is not read back");
  }
  if (const auto day = io::parse_date(bytes).value) require(day->ok(), "a date does not exist");
  if (const auto number = io::parse_number(bytes).value) require(std::isfinite(*number), "a number is not finite");

  rail::timetable table;
  try {
    const std::string text = io::decode_text(bytes, {"timetable.csv"});
    require(io::detail::utf8_prefix(text) == text.size(), "decoded text is not UTF-8");
    table = timetable_from(text);
  } catch (const io::input_error&) {
    try {
      static_cast<void>(io::detail::read_labour_rules(io::parse_case(bytes, "case.toml")["rules"]));
      return true;
    } catch (const io::input_error&) {
      return false;
    }
  }
  const std::string written = io::timetable_csv(table);
  require(io::timetable_csv(timetable_from(written)) == written, "a timetable is not read back");
  return true;
}

}  // namespace railopt::testing
