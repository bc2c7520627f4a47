#include "railopt/io/gtfs.hpp"

#include <doctest/doctest.h>
#include <zip.h>

#include <map>

#include "support/damage.hpp"
#include "support/scratch.hpp"

using namespace railopt;
using namespace std::chrono_literals;
using testing::replaced;

namespace {

using feed_files = std::map<std::string, std::string>;

constexpr io::date a_friday = 2024y / 6 / 14;

feed_files clean_feed() {
  return {{"calendar.txt",
           "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
           "week,1,1,1,1,1,0,0,20240603,20240628\n"},
          {"stops.txt", "stop_id,stop_name,parent_station\nA,Alder,\nA1,Alder 1,A\nB1,Birch,\nB2,Birch,\nC,Cedar,\n"},
          {"trips.txt", "route_id,service_id,trip_id,block_id\nred,week,out,x\nblue,week,back,x\n"},
          {"stop_times.txt",
           "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
           "out,07:00:00,07:00:00,A1,1\nout,07:10:00,07:10:00,B1,2\nout,07:20:00,07:20:00,C,3\n"
           "back,23:50:00,23:50:00,B2,1\nback,24:10:00,24:10:00,A1,2\n"}};
}

feed_files feed_with(std::string_view from, std::string_view to) {
  feed_files files = clean_feed();
  for (auto& [name, text] : files) text = replaced(text, from, to);
  return files;
}

feed_files feed_plus(const std::string& name, const std::string& rows) {
  feed_files files = clean_feed();
  files[name] += rows;
  return files;
}

io::loaded_timetable from_folder(const feed_files& files, const io::gtfs_options& options = {a_friday}) {
  const testing::scratch_folder folder;
  for (const auto& [name, text] : files) folder.write(name, text);
  return io::read_gtfs({folder.path()}, options);
}

rail::timetable from_zip(const feed_files& files, const std::string& prefix) {
  const testing::scratch_folder folder;
  zip_t* archive = zip_open((folder.path() / "feed.zip").c_str(), ZIP_CREATE, nullptr);
  for (const auto& [name, text] : files) {
    zip_file_add(archive, (prefix + name).c_str(), zip_source_buffer(archive, text.data(), text.size(), 0), 0);
    zip_file_add(archive, ("__MACOSX/" + name).c_str(), zip_source_buffer(archive, "?", 1, 0), 0);
  }
  REQUIRE(zip_close(archive) == 0);
  return io::read_gtfs({folder.path() / "feed.zip"}, {a_friday}).timetable;
}

}  // namespace

TEST_CASE("a GTFS station is a parent station, or all parentless stops of one name") {
  const rail::timetable table = from_folder(clean_feed()).timetable;
  CHECK(table.stations == id_vector<rail::station_id, std::string>{"Alder", "Birch", "Cedar"});
  REQUIRE(table.trains.size() == 2);
  CHECK(table.trains.back().train_class == "blue");
  CHECK(table.trains.back().block == "x");
  CHECK(table.trains.back().calls.back().arrival == 24h + 10min);
}

TEST_CASE("two parent stations of one name are told apart by their ids") {
  CHECK(from_folder(feed_with("C,Cedar,", "D,Alder,\nC,Alder 2,D")).timetable.stations ==
        id_vector<rail::station_id, std::string>{"Alder [A]", "Birch", "Alder [D]"});
}

TEST_CASE("a feed reads the same in the forms in which feeds are published") {
  const rail::timetable clean = from_folder(clean_feed()).timetable;
  CHECK(from_zip(clean_feed(), "") == clean);
  CHECK(from_zip(clean_feed(), "google_transit/") == clean);
  const std::vector<std::pair<std::string_view, std::string_view>> changes{
      {",", ", "},
      {"07:", "7:"},
      {"\n", "\r\n"},
      {"20240603", "\"20240603\""},
      {"route_id", "\xEF\xBB\xBFroute_id"},
      {"A1,1\n", "A1,0\n"},
      {"07:10:00,07:10:00", ","},
      {"24:10", "00:10"},
      {"back,23:50:00,23:50:00,B2,1\nback,24:10:00,24:10:00,A1,2",
       "back,24:10:00,24:10:00,A1,10\nback,23:50:00,23:50:00,B2,9"}};
  for (const auto& change : changes) {
    CAPTURE(change.second);
    CHECK(from_folder(feed_with(change.first, change.second)).timetable == clean);
  }
  feed_files only_dates = feed_plus("calendar_dates.txt", "service_id,date,exception_type\nweek,20240614,1\n");
  only_dates.erase("calendar.txt");
  CHECK(from_folder(only_dates).timetable == clean);
}

TEST_CASE("two calls in a row at one station are both kept") {
  const rail::timetable table = from_folder(feed_plus("stop_times.txt", "out,07:25:00,07:25:00,C,4\n")).timetable;
  CHECK(table.trains.front().calls.size() == 4);
}

TEST_CASE("frequencies repeat a trip") {
  const auto files = feed_plus("frequencies.txt", "trip_id,start_time,end_time,headway_secs\nout,8:00:00,9:00:00,1800");
  const rail::timetable table = from_folder(files).timetable;
  REQUIRE(table.trains.size() == 3);
  CHECK(table.trains[rail::train_id{1}].name == "out@08:30:00");
  CHECK(table.trains[rail::train_id{1}].calls.back().arrival == 8h + 50min);
}

TEST_CASE("a trip with an unknown service or stop is remarked on") {
  const io::loaded_timetable no_service = from_folder(feed_with("blue,week", "blue,never"));
  CHECK(no_service.timetable.trains.size() == 1);
  CHECK(no_service.notes.size() == 1);
  const io::loaded_timetable no_stop = from_folder(feed_with("C,Cedar,\n", ""));
  CHECK(no_stop.timetable.stations.back() == "C");
  CHECK(no_stop.notes.size() == 1);
}

TEST_CASE("a date with no service is told which dates have some") {
  CHECK_REFUSED(from_folder(clean_feed(), {2024y / 6 / 15}),
                "service from 2024-06-03 to 2024-06-28; the nearest dates are 2024-06-14 and 2024-06-17");
  CHECK_REFUSED(from_folder(feed_plus("calendar_dates.txt", "service_id,date,exception_type\nweek,20240614,2\n")),
                "no train runs on 2024-06-14");
}

TEST_CASE("routes choose the trains") {
  CHECK(from_folder(clean_feed(), {a_friday, {"blue"}}).timetable.trains.size() == 1);
  CHECK_REFUSED(from_folder(clean_feed(), {a_friday, {"bleu"}}), "Did you mean \"blue\"?");
}

TEST_CASE("a zip that swells beyond any timetable is refused before it is unpacked") {
  CHECK_REFUSED(from_zip(feed_plus("stop_times.txt", std::string(17 * io::limits::mebibyte, '\n')), ""),
                "more than the limit of 200 times its size");
}

TEST_CASE("a randomly damaged feed is refused with a message, or gives trains that run forward in time") {
  random_source random{5};
  int accepted = 0;
  for (int round = 0; round < 300; ++round) {
    feed_files files = clean_feed();
    std::string& text = std::next(files.begin(), round % 4)->second;
    text = testing::damaged(text, random);
    CAPTURE(text);
    rail::timetable table;
    if (testing::refusal([&] { return table = from_folder(files).timetable; }) != "(accepted)") continue;
    ++accepted;
    for (const rail::train& train : table.trains) {
      CHECK(train.calls.size() >= 2);
      CHECK(std::ranges::is_sorted(train.calls, {}, &rail::call::departure));
    }
  }
  CHECK((accepted > 0 && accepted < 300));
}
