#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "railopt/io/timetable.hpp"
#include "railopt/train/breaches.hpp"
#include "railopt/train/check.hpp"
#include "railopt/train/complete_plan.hpp"

namespace railopt::io {

struct train_case {
  train::reschedule_problem problem;
  std::vector<std::string> columns;  ///< for the timetables to be written; empty for all
  std::vector<std::string> notes;    ///< on what was inferred or assumed
};

namespace detail {

class train_case_reader {
 public:
  explicit train_case_reader(const case_value& root)
      : root_{case_root(root, {"now", "claims", "timetable", "rules", "station", "section", "crossing", "cancellation",
                               "extra_stop", "extra_train", "incident", "closure"})} {}

  [[nodiscard]] train_case read() && {
    problem_.now = root_["now"].time();
    read_rules();
    read_stations();
    read_sections();
    read_plan();
    read_crossings();
    read_disruption();
    read_remedies();
    read_claims();
    refuse_faulty_plan();
    return {std::move(problem_), std::move(columns_), std::move(notes_)};
  }

 private:
  static constexpr std::size_t most_stations = 5'000;
  static constexpr std::size_t most_calls = 1'000'000;
  static constexpr std::size_t most_claims = 100'000;

  static void refuse(const location& where, const std::optional<std::string>& flaw) {
    if (flaw) throw input_error{where, *flaw, ""};
  }
  [[nodiscard]] static train::event_kind event_of(const case_value& value) {
    return static_cast<train::event_kind>(value.choice({"arrival", "departure"}));
  }
  /// From a position among "down", "up" and "both".
  [[nodiscard]] static std::optional<train::direction> way_of(std::size_t choice) {
    return choice == 2 ? std::nullopt : std::optional{static_cast<train::direction>(choice)};
  }

  [[nodiscard]] std::pair<rail::station_id, rail::station_id> ends_of(const case_value& entry) const {
    const std::pair ends{stations_.at(entry["from"]), stations_.at(entry["to"])};
    if (ends.first == ends.second) entry["to"].fail("is the same as `from`", "Name two stations.");
    return ends;
  }

  /// The name of a track that one of the stations lists, if they list any.
  [[nodiscard]] std::string track_of(const case_value& value, std::initializer_list<rail::station_id> places) const {
    name_index<> known{"track"};
    for (const rail::station_id place : places) {
      for (const train::track& listed : problem_.stations[place].tracks) known.intern(listed.name);
    }
    return known.size() == 0 ? value.text() : known.names()[known.at(value)];
  }

  void read_rules() {
    const case_value given =
        root_["rules"].table({"unit", "headway", "track_gap", "turn", "depot_turn", "dwell", "run_margin"});
    train::operating_rules& rules = problem_.rules;
    rules.unit = given["unit"].length_or(rules.unit);
    if (rules.unit == rail::seconds{}) given["unit"].fail("is nothing", "Write \"0:00:01\" or more.");
    rules.headway = given["headway"].length_or(rules.headway);
    rules.track_gap = given["track_gap"].length_or(rules.track_gap);
    rules.turn = given["turn"].length_or(rules.turn);
    if (given["depot_turn"]) rules.depot_turn = given["depot_turn"].length();
    rules.dwell = given["dwell"].length_or(rules.dwell);
    rules.run_margin = given["run_margin"].number_or(rules.run_margin, 0, 0.9);
  }

  void read_stations() {
    for (const case_value& entry : root_["station"].required().tables({"name", "km", "tracks", "depot", "spare"})) {
      if (stations_.size() == most_stations) entry.fail("is past the limit of 5,000", "Plan a part of the network.");
      stations_.add(entry["name"]);
      train::station place{.depot = entry["depot"].flag_or(false)};
      if (entry["km"]) place.km = entry["km"].number();
      for (const auto& [name, use] : entry["tracks"].entries()) {
        place.tracks.push_back({name, way_of(use.choice({"down", "up", "both"}))});
      }
      for (const auto& [type, count] : entry["spare"].entries()) place.spare[type] = count.integer(0, 10'000);
      problem_.stations.add(std::move(place));
    }
    problem_.plan.stations.assign(stations_.names().begin(), stations_.names().end());
  }

  void read_sections() {
    for (const case_value& entry : root_["section"].tables({"from", "to", "capacity", "single"})) {
      const auto [from, to] = ends_of(entry);
      for (const train::section& other : problem_.sections) {
        if (std::minmax(other.from, other.to) == std::minmax(from, to)) entry.fail("is listed twice", "Remove one.");
      }
      problem_.sections.push_back({.from = from, .to = to, .single = entry["single"].flag_or(false)});
      if (entry["capacity"]) problem_.sections.back().capacity = entry["capacity"].integer(1, 1'000);
    }
  }

  /// Feeds list a train twice where it reverses in a station. Returns how many calls went.
  static std::size_t merge_repeated_calls(rail::train& train) {
    std::vector<rail::call> kept;
    for (const rail::call& call : train.calls) {
      if (kept.empty() || kept.back().station != call.station || kept.back().track != call.track) {
        kept.push_back(call);
        continue;
      }
      kept.back().departure = call.departure;
      kept.back().stops = kept.back().stops || call.stops;
    }
    const std::size_t merged = train.calls.size() - kept.size();
    train.calls = std::move(kept);
    return merged;
  }

  void read_plan() {
    loaded_timetable loaded = read_timetable(root_["timetable"]);
    const location where = root_["timetable"].where();
    std::size_t calls = 0;
    std::size_t merged = 0;
    for (rail::train& each : loaded.timetable.trains) {
      for (rail::call& call : each.calls) {
        const std::string& name = loaded.timetable.stations[call.station];
        if (!stations_.find(name)) {
          throw input_error{where,
                            "train " + in_quotes(each.name) + " calls at " + in_quotes(name) + ", which is not listed",
                            "Add a [[station]] of that name, at its place in the line."};
        }
        call.station = *stations_.find(name);
      }
      merged += merge_repeated_calls(each);
      refuse(where, train::find_flaw(problem_, each));
      trains_.intern(each.name);
      calls += each.calls.size();
      if (calls > most_calls) refuse(where, "there are over 1,000,000 calls; choose fewer routes");
    }
    problem_.plan.trains = std::move(loaded.timetable.trains);
    notes_ = std::move(loaded.notes);
    if (merged > 0)
      notes_.push_back(
          train::detail::sentence("Took two calls in a row at one station as one stop, ", merged, " times."));
    if (train::needs_completing(problem_.plan)) {
      std::ranges::move(train::complete_plan(problem_), std::back_inserter(notes_));
      return;
    }
    columns_ = std::move(loaded.columns);
    // Without it, a change of stock could not be written.
    if (std::ranges::count(columns_, "block") == 0) columns_.emplace_back("block");
    note_skipped_stations();
  }

  void note_skipped_stations() {
    for (const rail::train& each : problem_.plan.trains) {
      for (std::size_t at = 1; at < each.calls.size(); ++at) {
        const auto ends = std::minmax(each.calls[at - 1].station, each.calls[at].station);
        const auto joins = [&](const train::section& listed) { return std::minmax(listed.from, listed.to) == ends; };
        if (ends.first.index() + 1 == ends.second.index() || std::ranges::any_of(problem_.sections, joins)) continue;
        notes_.push_back(each.name + " has no call between " + problem_.plan.stations[ends.first] + " and " +
                         problem_.plan.stations[ends.second] +
                         ", so it is taken to have a line of its own there. Add its passing calls, or leave the tracks "
                         "out to have them inferred.");
        return;
      }
    }
  }

  void read_crossings() {
    for (const case_value& entry : root_["crossing"].tables({"station", "gap", "a", "b"})) {
      const rail::station_id place = stations_.at(entry["station"]);
      const auto movement = [&](const case_value& value) {
        const case_value move = value.required().table({"event", "track", "direction"});
        return train::movement{event_of(move["event"]), track_of(move["track"], {place}),
                               *way_of(move["direction"].choice({"down", "up"}))};
      };
      problem_.crossings.push_back({place, entry["gap"].length(), movement(entry["a"]), movement(entry["b"])});
      if (problem_.crossings.back().a == problem_.crossings.back().b)
        entry["b"].fail("is the same as `a`", "Change one.");
    }
  }

  void read_disruption() {
    for (const case_value& entry : root_["incident"].tables({"train", "station", "event", "delay"})) {
      problem_.incidents.push_back({trains_.at(entry["train"]), stations_.at(entry["station"]),
                                    event_of(entry["event"]), entry["delay"].length()});
      refuse(entry.where(), train::find_flaw(problem_, problem_.incidents.back()));
    }
    for (const case_value& entry : root_["closure"].tables({"from", "to", "start", "end"})) {
      const auto [from, to] = ends_of(entry);
      problem_.closures.push_back({from, to, entry["start"].time(), entry["end"].time()});
      refuse(entry.where(), train::find_flaw(problem_, problem_.closures.back()));
    }
  }

  void read_remedies() {
    for (const case_value& entry : root_["cancellation"].tables({"from", "to", "track"})) {
      const auto [from, to] = ends_of(entry);
      problem_.cancellations.push_back({from, to, entry["track"] ? track_of(entry["track"], {from, to}) : ""});
    }
    name_index<> classes{"class"};
    for (const rail::train& each : problem_.plan.trains) classes.intern(each.train_class);
    for (const case_value& entry : root_["extra_stop"].tables({"station", "class", "lost"})) {
      problem_.extra_stops.push_back({stations_.at(entry["station"]),
                                      entry["class"] ? classes.names()[classes.at(entry["class"])] : "",
                                      entry["lost"].length_or({})});
    }
    name_index<rail::train_id> names = trains_;
    for (const case_value& entry : root_["extra_train"].tables({"name", "like", "from", "to", "departure"})) {
      names.add(entry["name"]);
      problem_.extra_trains.push_back(extra_train(entry));
    }
  }

  /// A planned train's calls between two stations, moved to another time.
  [[nodiscard]] rail::train extra_train(const case_value& entry) const {
    const rail::train& like = problem_.plan.trains[trains_.at(entry["like"])];
    const auto position = [&](const case_value& value, const rail::call& otherwise) {
      const auto found =
          std::ranges::find(like.calls, value ? stations_.at(value) : otherwise.station, &rail::call::station);
      if (found == like.calls.end())
        value.fail("is not on the way of " + in_quotes(like.name), "Name one of its calls.");
      return found;
    };
    const auto first = position(entry["from"], like.calls.front());
    const auto last = position(entry["to"], like.calls.back());
    if (last <= first) entry.fail("has no stretch to run", "Give `from` and `to` in running order.");
    if (entry["departure"].time() < problem_.now) entry["departure"].fail("is before `now`", "Make it later.");
    rail::train extra{entry["name"].text(), {first, last + 1}, like.train_class, "", like.stock};
    for (rail::call& call : extra.calls) {
      call.arrival += entry["departure"].time() - first->departure;
      call.departure += entry["departure"].time() - first->departure;
    }
    extra.calls.front().arrival = extra.calls.front().departure;
    extra.calls.back().departure = extra.calls.back().arrival;
    extra.calls.front().stops = extra.calls.back().stops = true;
    return extra;
  }

  void read_claims() {
    csv_reader csv{root_["claims"].file(),
                   {{"kind", "weight"}, {"station", "direction", "from", "to", "limit", "train", "other"}}};
    const name_list kinds(train::claim_kind_names.begin(), train::claim_kind_names.end());
    while (csv.next()) {
      if (problem_.claims.size() == most_claims) csv.fail("there are over 100,000 claims", "Merge some.");
      train::claim rule{.kind = static_cast<train::claim_kind>(csv["kind"].choice(kinds))};
      if (!csv["station"].empty()) rule.station = stations_.at(csv["station"]);
      if (!csv["direction"].empty()) rule.heading = way_of(csv["direction"].choice({"down", "up", "both"}));
      rule.from = csv["from"].time_or(rule.from);
      rule.to = csv["to"].time_or(rule.to);
      rule.limit = csv["limit"].time_or(rule.limit);
      rule.weight = csv["weight"].number();
      if (rule.kind == train::claim_kind::connection) {
        rule.train = trains_.at(csv["train"]);
        rule.other = trains_.at(csv["other"]);
      } else if (!csv["train"].empty() || !csv["other"].empty()) {
        csv.fail("only a connection names trains", "Empty `train` and `other`, and narrow the claim by its band.");
      }
      refuse(csv.where(), train::find_flaw(problem_, rule));
      problem_.claims.push_back(rule);
    }
    refuse(root_["claims"].where(), train::find_flaw(problem_, problem_.claims));
  }

  void refuse_faulty_plan() const {
    constexpr std::size_t shown = 10;
    const std::vector<std::string> faults = train::check_problem(problem_);
    if (faults.empty()) return;
    std::string list = "Correct the timetable, or list the tracks and sections as they are:";
    for (std::size_t at = 0; at < std::min(faults.size(), shown); ++at) list.append("\n  ").append(faults[at]);
    if (faults.size() > shown) list.append("\n  And ").append(std::to_string(faults.size() - shown)).append(" more.");
    throw input_error{root_["timetable"].where(), "the planned timetable breaks its own rules", list};
  }

  case_value root_;
  train::reschedule_problem problem_;
  name_index<rail::station_id> stations_{"station"};
  name_index<rail::train_id> trains_{"train"};
  std::vector<std::string> columns_;
  std::vector<std::string> notes_;
};

}  // namespace detail

/// Reads a rescheduling case, and infers what its timetable lacks. The problem passes `train::check_problem`.
[[nodiscard]] inline train_case read_train_case(const case_value& root) {
  return detail::train_case_reader{root}.read();
}
[[nodiscard]] inline train_case read_train_case(const std::filesystem::path& file) {
  return read_train_case(read_case(file));
}

}  // namespace railopt::io
