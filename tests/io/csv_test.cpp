#include <doctest/doctest.h>

#include "railopt/core/random.hpp"
#include "railopt/io/timetable_csv.hpp"
#include "support/scratch.hpp"

using namespace railopt;
using testing::replaced;

namespace {

const std::string clean_table = "train,station,arrival,departure,pass\n1,A,,7:05,\n1,B,7:10,7:10,1\n1,C,25:10,,\n";

rail::timetable table_from(const std::string& bytes, const std::string& encoding = "") {
  io::csv_reader csv{io::decode_text(bytes, {"t.csv", encoding}), "t.csv", io::timetable_columns()};
  return io::read_timetable_csv(csv).timetable;
}

std::string widened(std::string_view ascii, bool big_endian) {
  std::string bytes;
  for (const char letter : ascii) bytes += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return bytes;
}

}  // namespace

TEST_CASE("a timetable's first and last calls need only one time") {
  const rail::timetable table = table_from(clean_table);
  REQUIRE(table.trains.size() == 1);
  const std::vector<rail::call>& calls = table.trains.front().calls;
  CHECK(calls[0].arrival == std::chrono::minutes{425});
  CHECK_FALSE(calls[1].stops);
  CHECK(calls[2].departure == std::chrono::minutes{1510});
}

TEST_CASE("a table reads the same however it was saved") {
  for (const std::string& bytes :
       {"\xEF\xBB\xBF" + clean_table, "\xFF\xFE" + widened(clean_table, false), "\xFE\xFF" + widened(clean_table, true),
        widened(clean_table, false), replaced(clean_table, "\n", "\r\n"), replaced(clean_table, "\n", "\r"),
        replaced(clean_table, ",", ";"), replaced(clean_table, ",", "\t"), replaced(clean_table, ",", " , "),
        "sep=;\n" + replaced(clean_table, ",", ";"), "Summer timetable,,\n\n" + clean_table,
        replaced(clean_table, "\n", "\n,,,,\n\n"), replaced(clean_table, "train,station", "Train,\"STATION\""),
        replaced(clean_table, "25:10", "1900-01-01 01:10"), clean_table.substr(0, clean_table.size() - 3)}) {
    CAPTURE(bytes);
    CHECK(table_from(bytes) == table_from(clean_table));
  }
}

TEST_CASE("Shift_JIS is recognised, and any other code page must be named") {
  CHECK(table_from(replaced(clean_table, "A", "\x93\x8C\x8B\x9E")).stations.front() == "東京");
  const std::string latin = replaced(clean_table, "A", "Z\xFCrich");
  CHECK(table_from(latin, "windows-1252").stations.front() == "Zürich");
  CHECK_REFUSED(table_from(latin), "t.csv:2: the text is not UTF-8");
}

TEST_CASE("a fault in a table is refused with its line and cause") {
  CHECK_REFUSED(table_from(""), "the file is empty");
  CHECK_REFUSED(table_from("PK\x03\x04"), "a workbook");
  CHECK_REFUSED(table_from(replaced(clean_table, "station", "staton")), "Is \"staton\" meant");
  CHECK_REFUSED(table_from(replaced(clean_table, "25:10", "1:10")), "t.csv:4: train \"1\" goes back in time");
  CHECK_REFUSED(table_from(replaced(clean_table, "7:05", "7.05")), "t.csv:2: `departure` \"7.05\"");
  CHECK_REFUSED(table_from(replaced(clean_table, "B", "\"B")), "t.csv:3: a quotation mark is never closed");
  CHECK_REFUSED(table_from(replaced(clean_table, "B", "B, East")), "t.csv:3: the row has 6 cells");
  CHECK_REFUSED(table_from(clean_table + std::string(30'000, ',')), "the limit of 20000 cells");
}

TEST_CASE("a file past the limit is refused before it is read") {
  const testing::scratch_folder folder;
  const std::filesystem::path file = folder.write("t.csv", "");
  std::filesystem::resize_file(file, io::limits::table_bytes + 1);
  CHECK_REFUSED(io::read_bytes(file), "larger than the limit of 1024 MiB");
}

TEST_CASE("a name that looks like a formula is written as text, and read back as it was") {
  const rail::timetable table = table_from(replaced(replaced(clean_table, "A", "=1+1"), "B", "<script>"));
  const std::string text = io::timetable_csv(table);
  CHECK(text.find(",'=1+1,") != std::string::npos);
  CHECK(table_from(text) == table);
}

TEST_CASE("any cells that are written are read back") {
  const std::vector<std::string_view> pieces{",", ";", "\"", "'", "=", "-", "@", "a b", "7", "x\ny", "x\ty", "é", "|"};
  random_source random{2};
  std::vector<std::string> cells(3000);
  io::csv_writer written{{"first", "second"}};
  for (std::string& cell : cells) {
    for (auto length = random() % 6; length > 0; --length) cell += pieces[random() % pieces.size()];
    written.row(cell, "x" + cell);
  }
  io::csv_reader csv{written.text(), "t.csv", {.required = {"first", "second"}}};
  for (const std::string& cell : cells) {
    REQUIRE(csv.next());
    REQUIRE(csv["first"].view() == cell);
    REQUIRE(csv["second"].view() == "x" + cell);
  }
  CHECK_FALSE(csv.next());
}

TEST_CASE("a write that fails leaves nothing behind") {
  const testing::scratch_folder folder;
  folder.write("taken/inside", "x");
  CHECK_THROWS_AS(folder.write("taken", "y"), io::output_error);
  CHECK(std::distance(std::filesystem::directory_iterator{folder.path()}, {}) == 1);
}
