#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "railopt/io/detail/gtfs_calendar.hpp"
#include "railopt/io/detail/gtfs_calls.hpp"
#include "railopt/io/timetable_csv.hpp"

namespace railopt::io {

struct gtfs_options {
  io::date date;
  std::vector<std::string> routes;  ///< by `route_id`; empty for all
  bool unserved_stations = false;   ///< also list, after the others, the stations at which no train calls that day
  location asked_at;                ///< blamed for a date or route without trains; the feed itself if empty
};

namespace detail {

class gtfs_reader {
 public:
  gtfs_reader(const text_file& source, gtfs_options options) : feed_{source}, options_{std::move(options)} {
    if (options_.asked_at.file.empty()) options_.asked_at = {source.path};
  }

  [[nodiscard]] loaded_timetable read() && {
    read_trips();
    read_stops();
    read_stop_times();
    read_frequencies();
    served_.resize(stations_.size());
    for (trip& each : trips_) add_trains(each);
    if (loaded_.timetable.trains.empty()) {
      throw input_error{{stop_times_file_}, "none of the day's trips has two calls", "Check its `trip_id` column."};
    }
    for (std::size_t station = 0; options_.unserved_stations && station < stations_.size(); ++station) serve(station);
    for (const auto& [what, seen] : oddities_) {
      loaded_.notes.push_back(what + ": " + std::to_string(seen.count) + ", the first being " + in_quotes(seen.first) +
                              ".");
    }
    return std::move(loaded_);
  }

 private:
  struct trip {
    rail::train train;
    std::vector<stop_time> calls;
    std::vector<rail::seconds> starts;  ///< from `frequencies.txt`
  };

  struct oddity {
    std::size_t count = 0;
    std::string first;
  };

  void remark(const std::string& what, std::string_view example) {
    if (oddity& seen = oddities_[what]; seen.count++ == 0) seen.first = example;
  }

  void read_trips() {
    const gtfs_calendar calendar{feed_};
    const std::chrono::sys_days day{options_.date};
    std::set<std::string, std::less<>> routes;
    std::set<std::string, std::less<>> services;
    csv_reader csv = feed_.open("trips.txt", {"route_id", "service_id", "trip_id"});
    while (csv.next()) {
      const std::string& route = *routes.emplace(csv["route_id"].view()).first;
      if (!options_.routes.empty() && std::ranges::find(options_.routes, route) == options_.routes.end()) continue;
      const std::string& service = *services.emplace(csv["service_id"].view()).first;
      const std::string name{csv["trip_id"].text()};
      if (!calendar.knows(service)) remark("Trips left out because no calendar has their service", name);
      if (!calendar.runs(service, day)) continue;
      rail::train train{.name = name, .train_class = route, .block = std::string{csv["block_id"].view()}};
      if (const auto [entry, added] = trip_numbers_.try_emplace(name, trips_.size()); added) {
        trips_.push_back({std::move(train)});
      } else if (trips_[entry->second].train != train) {
        csv["trip_id"].fail("is defined twice", "Give each trip its own.");
      }
    }
    for (const std::string& route : options_.routes) {
      if (routes.contains(route)) continue;
      throw input_error{options_.asked_at, "the feed has no trip with the route_id " + in_quotes(route),
                        suggestion(route, name_list(routes.begin(), routes.end()))};
    }
    if (trips_.empty()) {
      throw input_error{options_.asked_at, "no train runs on " + date_text(options_.date),
                        calendar.days_with_service(services, day)};
    }
  }

  /// A station is a parent station, or else all parentless stops of one name.
  void read_stops() {
    struct stop {
      std::string name;
      std::string parent;
    };
    std::map<std::string, stop> stops;
    csv_reader csv = feed_.open("stops.txt", {"stop_id", "stop_name"});
    while (csv.next()) {
      const csv_cell name = csv["stop_name"].empty() ? csv["stop_id"] : csv["stop_name"];
      if (csv["location_type"].integer_or(0) > 1) continue;  // entrances and the like
      stops[std::string{csv["stop_id"].text()}] = {std::string{name.text()}, std::string{csv["parent_station"].view()}};
    }
    std::map<std::string, std::set<std::string>> parents_named;
    for (auto& [id, each] : stops) {
      if (!stops.contains(each.parent)) each.parent.clear();
      if (!each.parent.empty()) parents_named[stops.at(each.parent).name].insert(each.parent);
    }
    for (const auto& [id, each] : stops) {
      const std::string& top = each.parent.empty() ? id : each.parent;
      std::string name = stops.at(top).name;
      const std::set<std::string>& namesakes = parents_named[name];
      if (namesakes.size() > 1 && namesakes.contains(top)) name.append(" [").append(top).append("]");
      stop_stations_.emplace(id, stations_.intern(name));
    }
  }

  [[nodiscard]] std::size_t station_of(std::string_view stop) {
    const auto [entry, added] = stop_stations_.try_emplace(std::string{stop});
    if (added) {
      remark("Stops that stops.txt lacks, each taken as a station named by its id", stop);
      entry->second = stations_.intern(stop);
    }
    return entry->second;
  }

  [[nodiscard]] trip* find_trip(const std::string& name) {
    const auto found = trip_numbers_.find(name);
    return found == trip_numbers_.end() ? nullptr : &trips_[found->second];
  }

  void read_stop_times() {
    csv_reader csv =
        feed_.open("stop_times.txt", {"trip_id", "arrival_time", "departure_time", "stop_id", "stop_sequence"});
    stop_times_file_ = csv.where().file;
    const csv_column trip_id = csv.column("trip_id");
    const csv_column arrival = csv.column("arrival_time");
    const csv_column departure = csv.column("departure_time");
    const csv_column stop_id = csv.column("stop_id");
    const csv_column sequence = csv.column("stop_sequence");
    const csv_column distance = csv.column("shape_dist_traveled");
    std::string last_name;
    trip* current = nullptr;
    while (csv.next()) {
      if (csv[trip_id].view() != last_name) current = find_trip(last_name = csv[trip_id].view());
      if (current == nullptr) continue;
      stop_time call{csv[sequence].integer(), station_of(csv[stop_id].text()), csv[arrival].optional_time(),
                     csv[departure].optional_time()};
      if (!call.arrival) call.arrival = call.departure;
      if (!call.departure) call.departure = call.arrival;
      if (!csv[distance].empty()) call.distance = parse_number(csv[distance].view()).value;
      call.line = csv.where().line;
      count_calls(1, csv);
      current->calls.push_back(call);
    }
  }

  void read_frequencies() {
    const auto csv = feed_.open_optional("frequencies.txt", {"trip_id", "start_time", "end_time", "headway_secs"});
    while (csv && csv->next()) {
      trip* const repeated = find_trip(std::string{(*csv)["trip_id"].text()});
      if (repeated == nullptr) continue;
      const rail::seconds headway{(*csv)["headway_secs"].integer()};
      if (headway.count() < 1 || headway > 7 * rail::one_day)
        (*csv)["headway_secs"].fail("is out of range", "Give it in seconds.");
      const rail::seconds first = (*csv)["start_time"].time();
      const rail::seconds end = (*csv)["end_time"].time();
      if (end < first) (*csv)["end_time"].fail("is before the start", "Write times after midnight as 24:10.");
      for (rail::seconds start = first; start < end || start == first; start += headway) {
        count_calls(std::max<std::size_t>(repeated->calls.size(), 10), *csv);  // a train itself weighs several calls
        repeated->starts.push_back(start);
      }
    }
  }

  void count_calls(std::size_t more, const csv_reader& csv) {
    call_count_ += more;
    if (call_count_ <= limits::calls) return;
    csv.fail("the day has more than the limit of " + std::to_string(limits::calls) + " calls", "Choose some `routes`.");
  }

  rail::station_id serve(std::size_t station) {
    if (!served_[station].valid()) served_[station] = loaded_.timetable.stations.add(stations_.names()[station]);
    return served_[station];
  }

  void add_trains(trip& source) {
    rail::train& train = source.train;
    order_calls(source.calls, stop_times_file_);
    if (source.calls.size() < 2) return remark("Trips left out because they have fewer than two calls", train.name);
    if (carry_past_midnight(source.calls, stop_times_file_))
      remark("Trips whose times were carried past 24:00", train.name);
    if (interpolate_times(source.calls, stop_times_file_) > 0) remark("Trips with times interpolated", train.name);
    train.calls.reserve(source.calls.size());
    for (const stop_time& call : source.calls)
      train.calls.push_back({serve(call.station), *call.arrival, *call.departure});
    source.calls = {};

    std::ranges::sort(source.starts);
    source.starts.erase(std::ranges::unique(source.starts).begin(), source.starts.end());
    for (const rail::seconds start : source.starts) {
      // One set cannot work every repeat, so the block is dropped.
      rail::train repeat{train.name + "@" + rail::clock_text(start), train.calls, train.train_class};
      for (rail::call& call : repeat.calls) {
        call.arrival += start - train.calls.front().departure;
        call.departure += start - train.calls.front().departure;
      }
      loaded_.timetable.trains.add(std::move(repeat));
    }
    if (source.starts.empty()) loaded_.timetable.trains.add(std::move(train));
  }

  gtfs_feed feed_;
  gtfs_options options_;
  std::vector<trip> trips_;
  std::unordered_map<std::string, std::size_t> trip_numbers_;
  name_index<> stations_{"station"};
  std::unordered_map<std::string, std::size_t> stop_stations_;
  std::vector<rail::station_id> served_;
  std::filesystem::path stop_times_file_;
  std::size_t call_count_ = 0;
  std::map<std::string, oddity> oddities_;
  loaded_timetable loaded_;
};

}  // namespace detail

/// One day's trains from a GTFS zip or folder, in the order of `trips.txt`. Stations are numbered as they first appear.
/// Calls are kept as published, so a train may call twice in a row at one station.
[[nodiscard]] inline loaded_timetable read_gtfs(const text_file& feed, gtfs_options options) {
  return detail::gtfs_reader{feed, std::move(options)}.read();
}

}  // namespace railopt::io
