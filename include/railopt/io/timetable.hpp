#pragma once

#include "railopt/io/case_file.hpp"
#include "railopt/io/gtfs.hpp"
#include "railopt/io/timetable_csv.hpp"

namespace railopt::io {

/// Reads what a case's `[timetable]` names: `read_timetable(root["timetable"])`. It has at least one train.
[[nodiscard]] inline loaded_timetable read_timetable(const case_value& value, bool unserved_stations = false) {
  const case_value table = value.required().table({"gtfs", "date", "routes", "csv"});
  if (!table["csv"]) {
    if (!table["gtfs"]) table.fail("names no file", "Give it `gtfs` and `date`, or `csv`.");
    return read_gtfs(table["gtfs"].file(),
                     {table["date"].date(), table["routes"].texts(), unserved_stations, table["date"].where()});
  }
  for (const std::string_view key : {"gtfs", "date", "routes"}) {
    if (table[key]) table[key].fail("does not go with `csv`", "Give either `gtfs` and `date`, or `csv` alone.");
  }
  const text_file file = table["csv"].file();
  loaded_timetable loaded = read_timetable_csv(file);
  if (loaded.timetable.trains.empty())
    throw input_error{{file.path}, "there are no trains", "Add a row for each call."};
  return loaded;
}

}  // namespace railopt::io
