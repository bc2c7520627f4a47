// An edit to a day's train network: incremental, against Boost.Graph from scratch. And a whole move of the search.
#include <benchmark/benchmark.h>

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dag_shortest_paths.hpp>

#include <string>
#include <vector>

#include "components/data.hpp"
#include "railopt/anneal/anneal.hpp"
#include "railopt/io/train_case.hpp"
#include "railopt/train/detail/model_builder.hpp"
#include "railopt/train/detail/search_goal.hpp"
#include "railopt/train/moves.hpp"

namespace railopt::bench::pert {
namespace {

using namespace std::chrono_literals;
using rail::seconds;
namespace inner = train::detail;

/// 19 stations, and a train each way every 4 minutes: 564 for each of `days`. One leaves 20 minutes late.
train::reschedule_problem seeded_line(int days) {
  constexpr int stations = 19;
  train::reschedule_problem problem{.rules = {.headway = 90s, .run_margin = 0.12}, .now = 8h};
  random_source random{1};
  std::vector<seconds> runs;
  for (int at = 0; at < stations; ++at) {
    problem.plan.stations.add(std::to_string(at));
    problem.stations.add({});
    runs.emplace_back(15 * random.between(8, 11));
  }
  for (int number = 0; number < 564 * days; ++number) {
    rail::train added{.name = std::to_string(number)};
    seconds time = 5h + number / 2 * 4min;
    for (int step = 0; step < stations; ++step) {
      const int at = number % 2 == 0 ? step : stations - 1 - step;
      const seconds dwell = step == 0 || step + 1 == stations ? 0s : 30s;
      added.calls.push_back({rail::station_id{at}, time, time + dwell});
      time += dwell + runs[static_cast<std::size_t>(at - (at > 0 ? number % 2 : 0))];
    }
    problem.plan.trains.add(std::move(added));
  }
  complete_plan(problem);
  problem.incidents = {{rail::train_id{100}, rail::station_id{6}, train::event_kind::departure, 20min}};
  problem.cancellations = {{rail::station_id{0}, rail::station_id{stations - 1}}};
  problem.claims = {{.limit = 3min}, {.kind = train::claim_kind::cancellation}};
  return problem;
}

/// The network of `train/line-stop.toml` in the data folder, or else of the seeded line.
train::event_network day_network(int scale) {
  const auto folder = scale == 1 ? data_folder("train") : std::nullopt;
  const train::reschedule_problem problem =
      folder ? io::read_train_case(*folder / "line-stop.toml").problem : seeded_line(scale);
  const inner::model facts = inner::model_builder{problem}.build();
  const inner::claim_index claims{facts, {}};
  train::event_network network = inner::timed_plan{inner::decisions{facts}, claims}.network();
  if (!network.rebuild()) throw std::logic_error{"the plan has a cycle"};
  network.commit();
  return network;
}

/// The edit of both sides: a random event is put off by one to five minutes.
std::pair<pert_event, seconds> draw_delay(const train::event_network& network, random_source& random) {
  const pert_event event{random.below(network.event_count())};
  return {event, network.earliest(event) + 1min * random.between(1, 5)};
}

void incremental_edit_and_undo(benchmark::State& state) {
  train::event_network network = day_network(static_cast<int>(state.range(0)));
  random_source random{1};
  std::size_t moved = 0;
  for ([[maybe_unused]] auto iteration : state) {
    const auto [event, time] = draw_delay(network, random);
    network.set_release(event, time);
    moved += network.propagate().size();
    network.rollback();
  }
  state.counters["events"] = static_cast<double>(network.event_count());
  state.counters["moved"] = {static_cast<double>(moved), benchmark::Counter::kAvgIterations};
}

/// Longest paths are shortest ones with the lengths negated, from a start vertex with an arc to each event.
void boost_recomputation(benchmark::State& state) {
  train::event_network network = day_network(static_cast<int>(state.range(0)));
  const std::size_t start = network.event_count();
  std::vector<std::pair<std::size_t, std::size_t>> ends;
  std::vector<int> lengths;
  for (const pert_event event : network.events()) {
    for (const pert_arc arc : network.out_arcs(event)) {
      ends.emplace_back(event.index(), network.to(arc).index());
      lengths.push_back(-network.length(arc).count());
    }
  }
  const std::size_t first_release = ends.size();
  for (const pert_event event : network.events()) {
    ends.emplace_back(start, event.index());
    lengths.push_back(-network.release(event).count());
  }
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Warray-bounds"  // GCC 12 may misread Boost's resize of the row starts
  const boost::compressed_sparse_row_graph<> graph{boost::edges_are_sorted, ends.begin(), ends.end(), start + 1};
#pragma GCC diagnostic pop
  const auto weights = boost::make_iterator_property_map(lengths.begin(), get(boost::edge_index, graph));
  std::vector<int> distances(start + 1);
  random_source random{1};
  std::pair<pert_event, seconds> edit;
  for ([[maybe_unused]] auto iteration : state) {
    edit = draw_delay(network, random);
    const int before = std::exchange(lengths[first_release + edit.first.index()], -edit.second.count());
    boost::dag_shortest_paths(graph, start, boost::weight_map(weights).distance_map(distances.data()));
    lengths[first_release + edit.first.index()] = before;
  }
  network.set_release(edit.first, edit.second);
  network.propagate();
  const auto agree = [&](pert_event event) { return network.earliest(event).count() == -distances[event.index()]; };
  if (!std::ranges::all_of(network.events(), agree)) state.SkipWithError("the two sides' times differ");
}

/// Moves only: keeping a new best copies the day's decisions, which is left out.
struct unsaved_plan : inner::annealed_state {
  using annealed_state::annealed_state;
  [[nodiscard]] double snapshot() const { return cost(); }
};

void train_moves(benchmark::State& state) {
  constexpr std::uint64_t steps = 5000;
  const train::reschedule_problem problem = seeded_line(static_cast<int>(state.range(0)));
  const inner::model facts = inner::model_builder{problem}.build();
  const inner::claim_index claims{facts, problem.claims};
  unsaved_plan plan{inner::timed_plan{inner::decisions{facts}, claims}};
  const std::tuple moves{staged{train::swap_departures{}}, staged{train::change_track{}},
                         staged{train::change_stock{}},    staged{train::cancel{}},
                         staged{train::reroute_trains{}},  staged{train::undo_change{}}};
  // Without the search's limits, a walk may put a train off to the end of the day, and then measures that.
  const inner::search_goal goal{inner::plan_of(plan), 0, 0, nullptr};
  goal.impose(inner::plan_of(plan), {.change = inner::change_penalty, .late_change = inner::late_change_penalty});
  for ([[maybe_unused]] auto iteration : state) anneal_in_place(plan, moves, {.search = {.work_limit = steps}});
  state.counters["each_move"] = {steps, benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

BENCHMARK(incremental_edit_and_undo)
    ->Name("pert/incremental_edit_and_undo")
    ->Arg(1)
    ->Arg(10)
    ->Unit(benchmark::kMicrosecond);
BENCHMARK(boost_recomputation)->Name("pert/boost_recomputation")->Arg(1)->Arg(10)->Unit(benchmark::kMicrosecond);
BENCHMARK(train_moves)->Name("pert/train_moves")->Arg(1)->Arg(10)->Iterations(4)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace railopt::bench::pert
